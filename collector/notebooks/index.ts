export { exportLecture, prepareExport } from './export.js';
export { checkNotebookFolder } from './folder.js';
export { listChapters } from './with-video.js';
