import sharp, { type OverlayOptions } from 'sharp';
import { print } from '../cli/demo/index.js';

type Pictures = readonly (string | Buffer)[];

const [WIDTH, GAP, CAPTION] = [1600, 16, 56];

function caption(text: string, top: number): OverlayOptions {
  const svg = `<svg width="${WIDTH}" height="${CAPTION}">${print(text, GAP, CAPTION - GAP, 20)}</svg>`;
  return { input: Buffer.from(svg), left: 0, top };
}

/** Side by side at one height, filling the width. */
async function row(pictures: Pictures, top: number) {
  const sizes = await Promise.all(pictures.map((picture) => sharp(picture).metadata()));
  const aspects = sizes.map(({ width, height }) => width / height);
  const height = Math.floor((WIDTH - GAP * (pictures.length + 1)) / aspects.reduce((sum, aspect) => sum + aspect));
  const layers: OverlayOptions[] = [];
  let left = GAP;
  for (const [at, picture] of pictures.entries()) {
    const width = Math.floor(height * aspects[at]);
    layers.push({ input: await sharp(picture).resize(width, height).png().toBuffer(), left, top });
    left += width + GAP;
  }
  return { layers, bottom: top + height };
}

/** Writes rows of pictures to one JPEG file. A row with a `title` has that above it. */
export async function writeCollage(
  file: string,
  rows: readonly { title?: string; pictures: Pictures }[],
): Promise<void> {
  const layers: OverlayOptions[] = [];
  let top = 0;
  for (const { title, pictures } of rows) {
    if (title) layers.push(caption(title, top));
    const laid = await row(pictures, top + (title ? CAPTION : GAP));
    layers.push(...laid.layers);
    top = laid.bottom;
  }
  await sharp({ create: { width: WIDTH, height: top + GAP, channels: 3, background: '#e6e8eb' } })
    .composite(layers)
    .jpeg({ quality: 82, mozjpeg: true })
    .toFile(file);
  console.log(file);
}
