export { examine } from './doctor.js';
export { setUpCollector, setUpDevice } from './setup.js';
