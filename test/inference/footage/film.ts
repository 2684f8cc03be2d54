import { afterAll } from 'vitest';
import { encodeJpeg, type Picture, type Still } from '../../../capture/index.js';
import { scanFrames } from '../../../inference/footage/frames.js';
import { planFootage } from '../../../inference/footage/plan.js';
import { openDetectors } from '../../../inference/index.js';
import { type Drawing, drawn, HEIGHT, WIDTH } from '../../support/slides.js';

export const networks = await openDetectors();
afterAll(() => networks.close());

export const times = <Item>(count: number, make: (at: number) => Item): Item[] =>
  Array.from({ length: count }, (_, at) => make(at));

/** One still every two seconds. */
export async function* film(pictures: Drawing[][]): AsyncGenerator<Still> {
  for (const [at, drawings] of pictures.entries()) {
    const bytes = await encodeJpeg(drawn(...drawings), 97);
    yield { name: `${at}.jpg`, seconds: 2 * at, width: WIDTH, height: HEIGHT, bytes };
  }
}

export async function plan(pictures: Drawing[][]) {
  const { frames } = await scanFrames(film(pictures), {});
  const planned = await planFootage(frames, networks);
  const view = (at: number) => planned.views.get(frames[at]).read(frames[at]);
  return planned && { ...planned, frames, view };
}

/** How many pixels are clearly unlike. */
export const countUnlike = (a: Picture, b: Picture): number =>
  a.data.filter((level, at) => at % 3 === 1 && Math.abs(level - b.data[at]) > 90).length;
