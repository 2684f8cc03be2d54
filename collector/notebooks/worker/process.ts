import { serve } from '../../../common/index.js';
import { readPage } from '../text/read-page.js';
import { matchStoredDeck, unpackDeck } from '../uploads/deck-files.js';

const jobs = { readPage, unpackDeck, matchStoredDeck };
export type Jobs = typeof jobs;

// Else a script that can signal this process could open Node's debugger in it.
process.on('SIGUSR1', () => {});
serve(jobs);
