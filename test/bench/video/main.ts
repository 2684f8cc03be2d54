import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../../common/index.js';
import { need } from '../needs.js';
import { printFigures, printTable } from '../tables.js';
import { DURATIONS, filmHall, filmTalk, repeatFilm } from './films.js';

const TIME = '/usr/bin/time';

/** Of a command and its children. The memory is that of the largest. */
function measure(...command: string[]) {
  const { stderr, status } = spawnSync(TIME, ['-f', '%e %U %S %M', ...command], { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command.join(' ')} has failed: ${stderr}`);
  const [wall, user, system, kilobytes] = stderr.trim().split(/\s/).slice(-4).map(Number);
  return { wall, cpu: user + system, megabytes: (1024 * kilobytes) / 1e6 };
}

const measurePeer = (video: string) =>
  measure('ffmpeg', '-v', 'error', '-i', video, '-vf', "select='gt(scene,0.025)'", '-f', 'null', '-');

function measureRun(name: string, video: string, ...flags: string[]) {
  const out = packagePath('.cache/notebooks', name);
  rmSync(out, { recursive: true, force: true });
  const cost = measure(process.execPath, packagePath('dist/cli/main.js'), 'run', video, '--out', out, ...flags);
  const { scenes } = JSON.parse(readFileSync(join(out, 'notebook.json'), 'utf8')) as { scenes: { from: number }[] };
  return { ...cost, starts: scenes.map(({ from }) => from) };
}

/** Partly by the clock on the wall, so it needs an idle machine. */
export async function run(): Promise<void> {
  need('shared', 'ffmpeg', 'pdftoppm', TIME);
  const [talk, hall] = [filmTalk(), filmHall()];
  const [peer, skimmed] = [measurePeer(talk), measureRun('talk', talk)];
  const [whole, long] = [
    measureRun('talk-whole', talk, '--every-frame'),
    measureRun('talk-long', repeatFilm(talk, 10)),
  ];
  const [hallPeer, filmed] = [measurePeer(hall), measureRun('hall', hall)];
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
    { name: 'peak memory', value: skimmed.megabytes, unit: 'MB', atMost: 400 },
    { name: 'peak memory at ten times the length', value: long.megabytes, unit: 'MB', atMost: 400 },
  ]);
}
