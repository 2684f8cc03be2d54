import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { runRecording } from '../../cli/run-recording.js';
import { packagePath } from '../../common/index.js';
import { shared } from '../support/needs.js';
import { need, PYTHON } from './needs.js';
import { printFigures, printTable } from './tables.js';

/** For each still, its lit screens, and the deck's pages that each shows in full or as another step of a build. */
type Truth = Record<string, { shows: Record<string, 'full' | 'incremental'> }[]>;

const INTERVAL = 133;

/** The pages that show less than the camera saw, by the outside judge. */
function countDamaged(hall: string, notebook: string): { damaged: number; judged: number } {
  const { stdout, stderr } = spawnSync(PYTHON, [shared('rehearsal/score-pages.py'), hall, notebook], {
    encoding: 'utf8',
  });
  const figures = /(\d+) of (\d+) slide pages damaged/.exec(stdout);
  if (!figures) throw new Error(`score-pages.py gave no figures for ${notebook}: ${stderr}`);
  return { damaged: Number(figures[1]), judged: Number(figures[2]) };
}

/** The notebooks stay in `.cache/notebooks`, to be looked at. */
async function tallyOf(lecture: string) {
  const folder = shared('data/halls', lecture);
  const [source, out] = [join(folder, 'stills'), packagePath('.cache/notebooks', lecture)];
  rmSync(out, { recursive: true, force: true });
  const { scenes } = await runRecording({ source, out, interval: INTERVAL, deck: join(folder, 'deck'), cores: 1 });

  const truth: Truth = JSON.parse(readFileSync(join(folder, 'screens.json'), 'utf8'));
  const stills = readdirSync(source)
    .sort()
    .map((name) => (truth[name] ?? []).map(({ shows }) => Object.keys(shows).sort()));
  const given = scenes.filter(({ deckPage }) => deckPage !== null);
  const right = given.filter(({ deckPage, spans }) =>
    stills.some(
      (screens, index) =>
        spans.some(([from, to]) => from <= index * INTERVAL && index * INTERVAL <= to) &&
        screens.flat().includes(String(deckPage)),
    ),
  );
  // The steps of one build are one slide.
  const slides = new Map(stills.flat().flatMap((steps) => (steps.length > 0 ? [[steps.join(), steps]] : [])));
  const found = [...slides.values()].filter((steps) => right.some(({ deckPage }) => steps.includes(String(deckPage))));
  const others = stills.filter((screens) => screens.some((steps) => steps.length === 0));
  return {
    slides: slides.size,
    found: found.length,
    matches: given.length,
    right: right.length,
    'things shown': slides.size + others.length,
    pages: scenes.length,
    'of them boards': scenes.filter(({ kind }) => kind === 'board').length,
    ...countDamaged(folder, out),
  };
}

export async function run(): Promise<void> {
  need('shared', 'python3-opencv');
  const lectures = readdirSync(shared('data/halls'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const tallies: Awaited<ReturnType<typeof tallyOf>>[] = [];
  for (const { name } of lectures) tallies.push(await tallyOf(name));
  const total = (key: keyof (typeof tallies)[number]) => tallies.reduce((sum, tally) => sum + tally[key], 0);

  printTable(`Real halls: run --interval ${INTERVAL} --deck`, [
    ['', ...Object.keys(tallies[0])],
    ...tallies.map((tally, index) => [lectures[index].name, ...Object.values(tally)]),
  ]);
  printFigures('Over all halls', [
    {
      name: 'slides with a scene and the right page',
      value: total('found') / total('slides'),
      unit: '%',
      atLeast: 0.85,
    },
    { name: 'matches that are right', value: total('right') / total('matches'), unit: '%', atLeast: 0.95 },
    { name: 'slide pages that are damaged', value: total('damaged') / total('judged'), unit: '%', atMost: 0.01 },
    { name: 'pages for each thing shown', value: total('pages') / total('things shown'), atMost: 1.3 },
  ]);
}
