export { Sandbox } from '../../sandbox/sandbox.js';
export { PictureFolders } from '../picture-folders.js';
export { formatOutline } from './outline.js';
export { checkPipeline, Projects } from './projects.js';
