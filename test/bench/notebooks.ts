import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runRecording } from '../../cli/run-recording.js';
import { packagePath } from '../../common/index.js';
import { need } from './needs.js';
import { staged, surveyed } from './rehearsals.js';
import { pickers, writePicked } from './scene-peers.js';
import { HEADER, scored } from './scorer.js';
import { printFigures, printTable } from './tables.js';

const REHEARSALS = ['whiteboard', 'fisheye', 'panorama', 'sliding'];
const SEEDS = [1, 2, 3];
const OWN_ROOMS = packagePath('test/bench/rooms.json');

const isMirrored = (name: string): boolean => name === 'fisheye';

function ours(name: string, options: Parameters<typeof staged>[1] & { seed: number }): Promise<string[]> {
  const rehearsal = staged(name, options);
  const source = join(rehearsal, 'stills');
  return scored(`${name}, seed ${options.seed}`, rehearsal, (out) =>
    runRecording({ source, out, mirror: isMirrored(name) }),
  );
}

export async function run(): Promise<void> {
  need('shared', 'python3-opencv');
  const rows: string[][] = [];
  for (const name of REHEARSALS) for (const seed of SEEDS) rows.push(await ours(name, { seed }));
  const ownRooms = Object.keys(JSON.parse(readFileSync(OWN_ROOMS, 'utf8')));
  for (const name of ownRooms) rows.push(await ours(name, { seed: 1, lectures: OWN_ROOMS }));
  printTable('Notebooks of staged lectures', [HEADER, ...rows]);
  const passed = rows.filter((row) => row.at(-1) === 'passes').length;
  printFigures('Staged lectures', [{ name: 'that the scorer passes', value: passed, atLeast: rows.length }]);
}

export async function runPeers(): Promise<void> {
  need('shared', 'python3-opencv', 'ffmpeg');
  const rows: string[][] = [];
  for (const name of REHEARSALS) {
    const rehearsal = staged(name);
    const stills = join(rehearsal, 'stills');
    const room = await surveyed(stills, { mirror: isMirrored(name) });
    rows.push(await ours(name, { seed: 1 }));
    for (const [peer, pick] of Object.entries(pickers)) {
      rows.push(
        await scored(`  ${peer}`, rehearsal, async (out) => writePicked(await pick(stills), { stills, room, out })),
      );
    }
  }
  printTable('Tafelbild, and two ways of picking among the stills', [HEADER, ...rows]);
}
