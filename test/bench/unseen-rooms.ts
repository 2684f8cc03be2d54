import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runRecording } from '../../cli/run-recording.js';
import { shared } from '../support/needs.js';
import { need } from './needs.js';
import { stagedRoom } from './rehearsals.js';
import { HEADER, scored } from './scorer.js';
import { printFigures, printTable } from './tables.js';

/** Lower seeds were used for tuning. Once a fault has been fixed on one of these, move on to new ones. */
const FIRST_SEED = Number(process.env.TAFELBILD_FIRST_SEED ?? 901);
const ROOMS = 28;

/** Each lecture with a screen shows this many. */
const SLIDES = 5;

/**
 * A slide with under five legible words is not asked for, and may get a spare page. The staging script forgets to count
 * one that is shown twice or last, and then fails its page. This is the scorer's verdict with all of them counted.
 */
function passesWithSpares(row: string[], folder: string): boolean {
  const truth = JSON.parse(readFileSync(join(folder, 'truth.json'), 'utf8')) as { surfaces: { kind: string }[] };
  if (row.at(-1) === 'passes' || truth.surfaces.every(({ kind }) => kind !== 'screen')) return row.at(-1) === 'passes';
  const value = (column: string): number => Number.parseFloat(row[HEADER.indexOf(column)]);
  const asked = Number(row[HEADER.indexOf('slides')].split('/')[1]);
  const [spare, needed] = [SLIDES - asked, value('needed')];
  const isFlawless = ['blotted', 'stray ink', 'loose', 'audience'].every((column) => value(column) === 0);
  const isShort = value('unknown') <= spare && value('pages') - spare <= Math.max(1.25 * needed, needed + 1);
  return isFlawless && isShort && value('words') >= 97 && value('slides') === asked;
}

async function scoreAll(title: string, rooms: { seed: number; classroom?: string }[], atLeast: number): Promise<void> {
  need('shared', 'python3-opencv');
  const rows: string[][] = [];
  let withSpares = 0;
  for (const { seed, classroom } of rooms) {
    const folder = stagedRoom(seed, classroom);
    const write = (out: string) => runRecording({ source: join(folder, 'stills'), out });
    rows.push(await scored(`${classroom ?? 'campus'} ${seed}`, folder, write));
    if (passesWithSpares(rows[rows.length - 1], folder)) withSpares++;
  }
  printTable(title, [HEADER, ...rows]);
  const having = (column: string): number => rows.filter((row) => row[HEADER.indexOf(column)] !== '0').length;
  printFigures(`Of ${rows.length} lectures`, [
    { name: 'at the bar', value: rows.filter((row) => row.at(-1) === 'passes').length, atLeast },
    { name: 'at the bar, with every spare slide counted', value: withSpares },
    { name: 'with audience on a page', value: having('audience'), atMost: 0 },
    { name: 'with a blotted page', value: having('blotted'), atMost: 0 },
    { name: 'with a page of nothing known', value: having('unknown') },
  ]);
}

export function runCampus(): Promise<void> {
  return scoreAll(
    'Rooms drawn by lot',
    Array.from({ length: ROOMS }, (_, i) => ({ seed: FIRST_SEED + i })),
    26,
  );
}

export function runClassrooms(): Promise<void> {
  need('shared');
  const photographs: Record<string, object> = JSON.parse(readFileSync(shared('data/classrooms/rooms.json'), 'utf8'));
  const withBoard = Object.keys(photographs).filter((name) => 'corners' in photographs[name]);
  const rooms = withBoard.flatMap((classroom) => [FIRST_SEED, FIRST_SEED + 1].map((seed) => ({ seed, classroom })));
  return scoreAll('Lectures staged in real classrooms', rooms, rooms.length - 1);
}
