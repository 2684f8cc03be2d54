import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeStill, encodeJpeg, openRecording, radians, type Size } from '../../capture/index.js';
import { runRecording } from '../../cli/run-recording.js';
import { packagePath, seededRandom } from '../../common/index.js';
import {
  chain,
  type Homography,
  invertHomography,
  scaleAndShift,
  warpPicture,
} from '../../inference/image/homography.js';
import { shared } from '../support/needs.js';
import { need } from './needs.js';
import { stagedRoom } from './rehearsals.js';
import { HEADER, scored } from './scorer.js';
import { printFigures, printTable } from './tables.js';

/** Angles in degrees. */
interface Pose {
  yaw: number;
  pitch: number;
  roll: number;
  zoom: number;
}

/** Seeds that draw a flat lens. No moving camera was tuned on them. */
const ROOMS = [
  [721, 'hand-held'],
  [815, 'hand-held'],
  [713, 'panned'],
  [820, 'panned'],
] as const;
/** Of the still's width. */
const FOCAL_LENGTH = 0.85;

const CAMERAS = {
  'hand-held': (seconds: number, random: () => number): Pose => {
    const sway = (degrees: number, period: number): number =>
      degrees * Math.sin(seconds / period) + 1.4 * (random() - 0.5);
    return { yaw: sway(2, 20), pitch: sway(0.7, 16), roll: sway(1.3, 12), zoom: 1.15 };
  },
  /** Of every two minutes, 16 s are spent closer to each side. */
  panned: (seconds: number): Pose => {
    const side = { 3: -1, 4: 1 }[Math.floor((seconds % 120) / 16)] ?? 0;
    return { yaw: 8 * side, pitch: 0, roll: 0, zoom: side === 0 ? 1 : 1.5 };
  },
};

/** Where each pixel of the turned camera lies in the still. */
function toStill({ yaw, pitch, roll, zoom }: Pose, { width, height }: Size): Homography {
  const [[a, b], [c, d], [e, f]] = [yaw, pitch, roll].map(radians).map((angle) => [Math.cos(angle), Math.sin(angle)]);
  const lens = (scale: number): Homography => scaleAndShift(scale * FOCAL_LENGTH * width, [width / 2, height / 2]);
  const turns = [
    [e, -f, 0, f, e, 0, 0, 0, 1],
    [1, 0, 0, 0, c, -d, 0, d, c],
    [a, 0, b, 0, 1, 0, -b, 0, a],
  ];
  return [...turns, lens(1)].reduce(chain, invertHomography(lens(zoom)));
}

/** Films a staged room's stills once more, with a camera that moves. */
async function film(room: string, camera: keyof typeof CAMERAS): Promise<{ source: string; interval: number }> {
  const [source, frames, random] = [join(room, `${camera}.mp4`), join(room, camera), seededRandom(1)];
  const { interval } = JSON.parse(readFileSync(join(room, 'truth.json'), 'utf8')) as { interval: number };
  if (existsSync(source)) return { source, interval };
  mkdirSync(frames, { recursive: true });
  let index = 0;
  for await (const still of (await openRecording(join(room, 'stills'))).stills()) {
    const picture = warpPicture(
      await decodeStill(still),
      toStill(CAMERAS[camera](still.seconds, random), still),
      still,
    );
    writeFileSync(join(frames, `${index++}.jpg`), await encodeJpeg(picture, 95));
  }
  const codec = ['-pix_fmt', 'yuv420p', '-preset', 'superfast', '-crf', '20'];
  execFileSync('ffmpeg', ['-v', 'error', '-r', `1/${interval}`, '-i', join(frames, '%d.jpg'), ...codec, source]);
  rmSync(frames, { recursive: true });
  return { source, interval };
}

async function countPages(name: string): Promise<number> {
  const out = packagePath('.cache/notebooks', name);
  rmSync(out, { recursive: true, force: true });
  return (await runRecording({ source: shared('data/reports', name), out })).scenes.length;
}

export async function run(): Promise<void> {
  need('shared', 'ffmpeg', 'python3-opencv');
  const rows: string[][] = [];
  for (const [seed, camera] of ROOMS) {
    const room = stagedRoom(seed);
    const video = await film(room, camera);
    rows.push(await scored(`${camera} ${seed}`, room, (out) => runRecording({ ...video, out })));
  }
  printTable('Rooms drawn by lot, filmed with a camera that moves', [HEADER, ...rows]);

  const figures = [];
  for (const name of ['live-captions.mp4', 'two-streams.mp4', 'hdr-pq.mov', 'heic'])
    figures.push({ name, value: await countPages(name), atLeast: 3, atMost: 3 });
  printFigures('Pages for three slides, in recordings that other tools have failed on', figures);
}
