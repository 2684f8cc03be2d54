import sharp from 'sharp';
import type { Picture } from '../../capture/index.js';
import { seededRandom } from '../../common/index.js';
import { openNetwork } from '../../inference/models/detector/network.js';
import { type Planes, planesOf } from '../../inference/models/detector/planes.js';
import { type Range, rangeOf } from '../../inference/models/onnx/layers.js';

const PICTURES = 16;
const SIZE = { width: 416, height: 416 };
const SHAPES = 400;

/** Heaps of shapes of every size have the edges and the contrast of photographs, which is all that ranges depend on. */
export async function drawHeap(random: () => number, over = ''): Promise<Picture> {
  const shapes = Array.from({ length: SHAPES }, (_, index) => {
    const size = SIZE.width / (1 + index) ** 0.6;
    const [width, height] = [size * (0.1 + random()), size * (0.1 + random())];
    const grey = random() * 255;
    const colour = [0, 1, 2].map(() => Math.round(grey + (random() - 0.5) * 100));
    const place = `translate(${random() * SIZE.width} ${random() * SIZE.height}) rotate(${random() < 0.5 ? 0 : random() * 90})`;
    const outline = `x="${-width / 2}" y="${-height / 2}" width="${width}" height="${height}" rx="${random() * size}"`;
    return `<rect ${outline} transform="${place}" fill="rgb(${colour})"/>`;
  });
  const svg = `<svg width="${SIZE.width}" height="${SIZE.height}">${shapes.join('')}${over}</svg>`;
  const data = await sharp(Buffer.from(svg)).flatten({ background: 'grey' }).raw().toBuffer();
  return { ...SIZE, channels: 3, data };
}

/** The range of each of a float model's outputs: the mean over drawn pictures, so that no outlier wastes steps. */
export async function calibrate(
  model: Uint8Array,
  draw = async (random: () => number): Promise<Planes> => planesOf(await drawHeap(random), SIZE),
): Promise<Map<string, Range>> {
  const network = await openNetwork(model);
  const random = seededRandom(1);
  const ranges = new Map<string, Range>();
  for (let count = 0; count < PICTURES; count++) {
    const results = await network.run(await draw(random));
    for (const [name, { data }] of Object.entries(results)) {
      const [min, max] = rangeOf(data);
      const [minSoFar, maxSoFar] = ranges.get(name) ?? [0, 0];
      ranges.set(name, [minSoFar + min / PICTURES, maxSoFar + max / PICTURES]);
    }
  }
  await network.close();
  return ranges;
}
