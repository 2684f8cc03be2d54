export { Archive } from './archive.js';
export { answerQuery, EXPORTS } from './exports.js';
export { answerSchema, differenceSchema } from './http/shapes.js';
export { syncModel } from './sync-model.js';
