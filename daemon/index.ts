export type { DeviceFlags } from './config.js';
export { NoDaemon, openAimingPage, tellDaemon } from './control.js';
export { DATA_FOLDER } from './places.js';
export { describeFinding, type Finding } from './setup/finding.js';
export { describeStatus } from './status.js';

// `start`, `stop` and `status` answer at once, because they load none of these.
export const loadAiming = () => import('./aiming/without-daemon.js');
export const loadConfig = () => import('./config.js');
export const loadDaemon = () => import('./daemon.js');
export const loadMounting = () => import('./setup/index.js');
