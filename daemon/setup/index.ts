export { setUpFromBootFile } from './boot-file.js';
export { examine } from './doctor.js';
export { setUpCollector, setUpDevice } from './setup.js';
