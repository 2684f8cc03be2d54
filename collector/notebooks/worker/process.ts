import { serve } from '../../../common/index.js';
import { readPage } from '../text/read-page.js';
import { matchStoredDeck, unpackDeck } from '../uploads/deck-files.js';

const jobs = { readPage, unpackDeck, matchStoredDeck };
export type Jobs = typeof jobs;

serve(jobs);
