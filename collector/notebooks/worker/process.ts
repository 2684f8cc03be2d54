import { serve } from '../../../common/index.js';
import { recognise } from '../text/recognise.js';
import { matchStoredDeck, unpackDeck } from '../uploads/deck-files.js';

const jobs = { recognise, unpackDeck, matchStoredDeck };
export type Jobs = typeof jobs;

serve(jobs);
