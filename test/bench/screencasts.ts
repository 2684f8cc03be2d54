import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { runRecording } from '../../cli/run-recording.js';
import { Worker } from '../../collector/notebooks/worker/worker.js';
import { packagePath } from '../../common/index.js';
import { shared } from '../support/needs.js';
import { need } from './needs.js';
import { printFigures } from './tables.js';

/** A word or two from each bullet of the slide that builds up. */
const BULLETS = ['New ways', 'spatial analysis', 'good map', 'communicate', 'GIS software'];

/** The notebooks stay in `.cache/notebooks`, to be looked at. */
async function notebookOf(name: string) {
  const out = packagePath('.cache/notebooks', name);
  rmSync(out, { recursive: true, force: true });
  const { scenes } = await runRecording({ source: shared('data/screencasts', `${name}.mp4`), out });
  return { pages: scenes.length, firstPage: join(out, 'pages/001.jpg') };
}

export async function run(): Promise<void> {
  need('shared', 'ffmpeg');
  const [short, long] = [await notebookOf('input_4'), await notebookOf('input_6')];
  const worker = new Worker();
  const page = readFileSync(long.firstPage);
  const { lines } = await worker.run((jobs) => jobs.readPage(page, 'slide')).finally(() => worker.close());
  const bullets = BULLETS.filter((words) => lines.some(({ text }) => text.includes(words)));
  printFigures('Screen recordings', [
    { name: 'pages for input_4', value: short.pages, atLeast: 2, atMost: 2 },
    { name: 'pages for input_6', value: long.pages, atLeast: 2, atMost: 3 },
    { name: 'bullets that text recognition reads on its first', value: bullets.length, atLeast: BULLETS.length },
  ]);
}
