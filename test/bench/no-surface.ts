import { decodePicture, encodeJpeg, type Picture, readStill } from '../../capture/index.js';
import { openPipeline, type PipelineOutput } from '../../inference/index.js';
import { shared } from '../support/needs.js';
import { need } from './needs.js';
import { printFigures } from './tables.js';

const [SECONDS, INTERVAL] = [600, 10];

/** Clouds pass, the sun moves along the room, and the lamps are off for the middle third. */
function relight({ data, ...size }: Picture, share: number): Picture {
  const lamps = Math.abs(share - 0.5) < 1 / 6 ? 0.6 : 1;
  const gains = Float32Array.from({ length: 3 * size.width }, (_, at) => {
    const sun = Math.cos(2 * Math.PI * (at / (3 * size.width) - share));
    return lamps * (1 + 0.15 * Math.sin(40 * share) + 0.2 * sun);
  });
  const lit = new Uint8ClampedArray(data.length);
  for (let start = 0; start < data.length; start += gains.length)
    for (let at = 0; at < gains.length; at++) lit[start + at] = gains[at] * data[start + at];
  return { ...size, data: new Uint8Array(lit.buffer) };
}

/** A real room with windows and no board, live: the pipeline sees no still beforehand. */
export async function run(): Promise<void> {
  need('shared');
  const [room, pipeline] = [await decodePicture(shared('data/classrooms/windows-only.jpg')), await openPipeline()];
  const outputs: PipelineOutput[] = [];
  for (let seconds = 0; seconds < SECONDS; seconds += INTERVAL) {
    const bytes = await encodeJpeg(relight(room, seconds / SECONDS), 90);
    outputs.push(await pipeline.next(await readStill({ name: `${seconds}.jpg`, seconds, bytes })));
  }
  outputs.push(await pipeline.finish());
  await pipeline.close();
  const warned = outputs.flatMap(({ warnings }) => warnings).filter(({ code }) => code === 'no-surface');
  printFigures('A room with only windows, for ten minutes in changing light', [
    { name: 'pages', value: new Set(outputs.flatMap(({ scenes }) => scenes.map(({ id }) => id))).size, atMost: 0 },
    { name: 'warnings that no surface was found', value: warned.length, atLeast: 1 },
  ]);
}
