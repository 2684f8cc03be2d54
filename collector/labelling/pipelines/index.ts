export { PictureFolders } from '../picture-folders.js';
export { outlineOf } from './outline.js';
export { checkPipeline, Projects } from './projects.js';
