import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure, prepareRun, TIME } from '../command.js';
import { need } from '../needs.js';
import { printFigures, printTable } from '../tables.js';
import { DURATIONS, filmHall, filmTalk, repeatFilm } from './films.js';

/** The pair with the median ratio counts. */
const ROUNDS = 3;

const measurePeer = (video: string) =>
  measure(['ffmpeg', '-v', 'error', '-i', video, '-vf', "select='gt(scene,0.025)'", '-f', 'null', '-']);

async function measureRun({ command, out }: ReturnType<typeof prepareRun>, options?: { isWatched: boolean }) {
  const cost = await measure(command, options);
  const { scenes } = JSON.parse(readFileSync(join(out, 'notebook.json'), 'utf8')) as { scenes: { from: number }[] };
  return { ...cost, starts: scenes.map(({ from }) => from) };
}

/** Partly by the clock on the wall, so it needs an idle machine. */
export async function run(): Promise<void> {
  need('shared', 'ffmpeg', 'pdftoppm', TIME);
  const [talk, hall] = [filmTalk(), filmHall()];
  const pairs = [];
  for (let round = 0; round < ROUNDS; round++)
    pairs.push({ peer: await measurePeer(talk), skimmed: await measureRun(prepareRun('talk', talk)) });
  const { peer, skimmed } = pairs.sort((a, b) => a.skimmed.wall / a.peer.wall - b.skimmed.wall / b.peer.wall)[
    ROUNDS >> 1
  ];
  const whole = await measureRun(prepareRun('talk-whole', talk, '--every-frame'));
  const short = await measureRun(prepareRun('talk', talk), { isWatched: true });
  const long = await measureRun(prepareRun('talk-long', repeatFilm(talk, 10)), { isWatched: true });
  const [hallPeer, filmed] = [await measurePeer(hall), await measureRun(prepareRun('hall', hall))];
  const runs = [
    ['the talk', skimmed, peer],
    ['the talk, --every-frame', whole, peer],
    ["a camera's noisy video", filmed, hallPeer],
  ] as const;
  printTable("run, against ffmpeg's scene filter", [
    ['', 'pages', 'wall, s', 'against the filter', 'processor, s', 'against the filter'],
    ...runs.map(([name, { starts, wall, cpu }, other]) => [
      name,
      starts.length,
      wall,
      wall / other.wall,
      cpu,
      cpu / other.cpu,
    ]),
  ]);
  const delays = DURATIONS.map((_, i) => skimmed.starts[i] - DURATIONS.slice(0, i).reduce((sum, one) => sum + one, 0));
  printFigures('The talk', [
    { name: 'pages', value: skimmed.starts.length, atLeast: DURATIONS.length, atMost: DURATIONS.length },
    { name: "a page's start, furthest from the truth", value: Math.max(...delays.map(Math.abs)), unit: 's', atMost: 2 },
    { name: 'wall time against the filter', value: skimmed.wall / peer.wall, unit: '×', atMost: 0.4 },
    { name: 'peak memory of the largest process', value: skimmed.megabytes, unit: 'MB', atMost: 400 },
    { name: 'the same at ten times the length', value: long.megabytes, unit: 'MB', atMost: 400 },
    { name: 'peak memory of all processes, with ffmpeg', value: short.together, unit: 'MB' },
    { name: 'the same at ten times the length', value: long.together, unit: 'MB' },
  ]);
}
