export { listener } from './people.js';
export { chalk, print, slide } from './props.js';
export { Script } from './script.js';
export { demoLecture } from './shortest-paths.js';
export { writeStills } from './stills.js';
