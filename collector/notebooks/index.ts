export { exportLecture } from './export.js';
export { checkNotebookFolder } from './folder.js';
