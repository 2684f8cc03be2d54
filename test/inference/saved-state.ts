import { type ChangedParts, packCheckpoint, SavedState } from '../../inference/checkpoint.js';

/** What a part finds after a restart, having saved these. */
export const savedAs = (parts: ChangedParts) => new SavedState(packCheckpoint(parts));
