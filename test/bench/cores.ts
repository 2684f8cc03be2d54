import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { mean } from '../../inference/image/statistics.js';
import { measure, prepareRun, TIME } from './command.js';
import { need } from './needs.js';
import { stagedRoom, WIDE_SEEDS } from './rehearsals.js';
import { printFigures, printTable } from './tables.js';
import { filmTalk } from './video/films.js';

/** All but the lecture's id and the time of the run. */
function readNotebook(folder: string) {
  const read = (name: string): Buffer => readFileSync(join(folder, name));
  const { scenes, warnings } = JSON.parse(read('notebook.json').toString());
  const pages = readdirSync(join(folder, 'pages')).map((name) => read(`pages/${name}`));
  return { scenes, warnings, pages, rest: ['sequence.jsonl', 'text.json', 'growth.json'].map(read) };
}

async function runOn(processors: string, source: string) {
  const { command, out } = prepareRun(`cores-${processors.replace(',', '-')}`, source);
  return { ...(await measure(['taskset', '-c', processors, ...command])), notebook: readNotebook(out) };
}

/** By the clock on the wall, so it needs an idle machine. Each run is held to its cores, with all that it starts. */
export async function run(): Promise<void> {
  need('shared', 'ffmpeg', 'pdftoppm', TIME);
  const rooms = WIDE_SEEDS.map((seed) => ({ name: `room ${seed}`, source: join(stagedRoom(seed), 'stills') }));
  const rows = [];
  for (const { name, source } of [...rooms, { name: 'the talk', source: filmTalk() }]) {
    const [one, two] = [await runOn('0', source), await runOn('0,1', source)];
    rows.push({ name, one, two, gain: one.wall / two.wall, isSame: isDeepStrictEqual(one.notebook, two.notebook) });
  }
  // Two cores of a virtual machine may be the threads of one.
  const sideBySide = await Promise.all(['0', '1'].map((processor) => runOn(processor, rooms[0].source)));
  printTable('The whole of run', [
    ['', 'one core, s', 'two cores, s', 'times as fast', 'cores at work'],
    ...rows.map(({ name, one, two, gain }) => [name, one.wall, two.wall, gain, two.cpu / two.wall]),
  ]);
  printFigures('Two cores against one', [
    { name: 'the rooms, as the mean', value: mean(rows.slice(0, -1).map(({ gain }) => gain)), unit: '×', atLeast: 1.7 },
    { name: 'notebooks that differ', value: rows.filter(({ isSame }) => !isSame).length, atMost: 0 },
    {
      name: "this machine's limit: two runs side by side",
      value: (2 * rows[0].one.wall) / mean(sideBySide.map(({ wall }) => wall)),
      unit: '×',
    },
  ]);
}
