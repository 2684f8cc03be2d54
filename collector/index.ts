export { USUAL_WEB_PORT, usualMqttPort } from './addresses.js';
export { backUp, type Copied, restore } from './backup.js';
export { type Collector, type CollectorOptions, type Intake, startCollector, startIntake } from './collector.js';
export { readCollectorConfig } from './config.js';
export { joinLink, lecturePath } from './links.js';
export { checkDeck } from './notebooks/decks/index.js';
export { checkNotebookFolder, exportLecture, listChapters, prepareExport } from './notebooks/index.js';
export type { PullOptions } from './notebooks/pull/pull.js';
export { type AdminOptions, asAdmin } from './server/access/admin.js';
export { ADMIN_TOKEN_FILE } from './server/access/admin-token.js';
export {
  ADMIN,
  DATABASE_FILE,
  Store,
  type Viewer,
} from './store/index.js';

export const loadArchive = () => import('./archive/index.js');
export const loadPull = () => import('./notebooks/pull/pull.js');
export const loadSearch = () => import('./notebooks/text/folder-search.js');
export const loadRemote = () => import('./notebooks/pull/remote.js');
export const loadPipelines = () => import('./labelling/pipelines/index.js');
