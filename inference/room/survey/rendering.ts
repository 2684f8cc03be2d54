import type { Picture } from '../../../capture/index.js';
import { levelAt } from './rims.js';

/** A white one is certainly a screen recording. One of another colour may also be a drawn room, or a dark hall. */
export type Rendering = 'white' | 'tinted';

const [COLUMNS, ROWS] = [8, 6];
const SAMPLES_ACROSS = 12;
const WHITE = 248;
/** In levels, and in samples: a short title has so many. */
const [MIN_CONTRAST, MIN_CONTENT] = [80, 20];

/** Whether one level recurs exactly all over the picture. No camera does that: it has noise, and light falls off. */
export function renderingOf(picture: Picture): Rendering | undefined {
  const tiles = Array.from({ length: COLUMNS * ROWS }, (_, tile) =>
    Array.from({ length: SAMPLES_ACROSS ** 2 }, (_, i) => {
      const u = (tile % COLUMNS) + ((i % SAMPLES_ACROSS) + 0.5) / SAMPLES_ACROSS;
      const v = Math.floor(tile / COLUMNS) + (Math.floor(i / SAMPLES_ACROSS) + 0.5) / SAMPLES_ACROSS;
      return levelAt(picture, (u * picture.width) / COLUMNS, (v * picture.height) / ROWS);
    }),
  );
  const counts = new Uint32Array(256);
  for (const level of tiles.flat()) counts[level]++;
  const commonest = counts.indexOf(Math.max(...counts));
  const shares = tiles.map(
    (levels) => levels.filter((level) => Math.abs(level - commonest) <= 1).length / levels.length,
  );
  const isAllOver = shares.filter((share) => share > 0.2).length > 0.55 * tiles.length;
  const isExact = counts[commonest] > 0.35 * tiles.length * SAMPLES_ACROSS ** 2;
  // A room in the dark is all one level too, but has nothing on it.
  const hasContent = tiles.flat().filter((level) => Math.abs(level - commonest) > MIN_CONTRAST).length > MIN_CONTENT;
  if (!isAllOver || !isExact || (commonest < WHITE && !hasContent)) return undefined;
  return commonest >= WHITE ? 'white' : 'tinted';
}
