export { PictureFolders } from '../picture-folders.js';
export { formatOutline } from './outline.js';
export { checkPipeline, Projects } from './projects.js';
