import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runRecording } from '../../cli/run-recording.js';
import { shared } from '../support/needs.js';
import { need } from './needs.js';
import { stagedRoom } from './rehearsals.js';
import { HEADER, scored } from './scorer.js';
import { printFigures, printTable } from './tables.js';

/** Seeds up to 60 are for tuning. Once a fault has been fixed on one of these, move on to new ones. */
const FIRST_SEED = Number(process.env.TAFELBILD_FIRST_SEED ?? 701);
const ROOMS = 28;

async function scoreAll(title: string, rooms: { seed: number; classroom?: string }[], atLeast: number): Promise<void> {
  need('shared', 'python3-opencv');
  const rows: string[][] = [];
  for (const { seed, classroom } of rooms) {
    const folder = stagedRoom(seed, classroom);
    const write = (out: string) => runRecording({ source: join(folder, 'stills'), out });
    rows.push(await scored(`${classroom ?? 'campus'} ${seed}`, folder, write));
  }
  printTable(title, [HEADER, ...rows]);
  const having = (column: string): number => rows.filter((row) => row[HEADER.indexOf(column)] !== '0').length;
  printFigures(`Of ${rows.length} lectures`, [
    { name: 'at the bar', value: rows.filter((row) => row.at(-1) === 'passes').length, atLeast },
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
