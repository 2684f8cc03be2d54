import type { Box, Picture } from '../../capture/index.js';
import { crop, resize, scaleBox } from '../../capture/index.js';
import type { Field } from '../image/field.js';
import type { Mask } from '../image/mask.js';
import { intersect, subtract, unite } from '../image/mask.js';
import { blend } from '../image/plate.js';
import { quantile } from '../image/statistics.js';
import type { Draft } from '../scenes/scene.js';
import { extendShades } from './background.js';
import { withoutSpecks } from './difference.js';
import { GRID } from './grid.js';
import { findSolids } from './people.js';
import type { SlidePlate } from './plate.js';
import { blendAround, restoreStrokes, takePlainView } from './restoration.js';
import { findRim } from './rim.js';
import { findStrokes } from './strokes.js';
import { shrink } from './thumbnail.js';
import type { Colour, Tone } from './tones.js';
import { applyTone } from './tones.js';

/** Of some pixels: how far each lies below the background, as a share of it, and how many levels above. */
interface Ink {
  depths: number[];
  heights: number[];
}

/** More would show the camera's noise rather than the slide. */
const MAX_CONTRAST = 4.5;
/** Cameras are far noisier in colour than in brightness. */
const MAX_SATURATION = 2.8;
/** This share of the inked pixels may end up fully black. */
const DEEPEST_INK_SHARE = 0.02;
/** This share of the bare background's pixels is made plain, as long as that takes at most so many levels of the page. */
const GRAIN_SHARE = 0.6;
const MAX_GRAIN = 11;
/** Levels. Rounding alone leaves this much. */
const MIN_GRAIN = 0.75;
/** Grey level. Background darker than this is no white that a camera has exposed for. */
const DIMMEST_WHITE = 40;
/** The contrast that is left where the full one has lost strokes. */
const GENTLE_CONTRAST = 1.3;

type Printed = Required<Pick<Draft, 'page'>> & Pick<Draft, 'crop'>;

/** The finished page: without the rim and the people, evenly lit, and with the contrast that the room washed out. */
export function printPage(plate: SlidePlate, white: Colour | undefined): Printed {
  const { background, unseen } = plate;
  const seen = shrink(plate.picture);
  const light = shadePicture(background.pictorial ? background.shades : extendShades(background, seen));
  const shades = resize(light, plate.picture);
  const copy = (): Picture => ({ ...plate.picture, data: plate.picture.data.slice() });
  const fillUnseen = (picture: Picture): Picture => {
    blend(picture, shades, { grid: GRID, shares: unseen });
    return picture;
  };
  if (background.pictorial) {
    const picture = fillUnseen(copy());
    const plain = takePlainView(shrink(picture), plate);
    const page = stretchLevels(picture, plain.small);
    return { page: restoreStrokes(page, plain, { gentle: () => picture }) };
  }

  const smallShades = resize(light, seen);
  const asSeen = takePlainView(seen, plate);
  const { lit, slivers } = findRim(seen, smallShades, asSeen.strokes);
  const isRetouched = slivers.length > 0 || unseen.includes(1);
  const picture = isRetouched ? fillUnseen(copy()) : plate.picture;
  const scaled = (box: Box): Box => scaleBox(box, picture.width / seen.width, picture.height / seen.height);
  for (const sliver of slivers) copyBox(shades, picture, scaled(sliver));
  const plain = isRetouched ? takePlainView(shrink(picture), plate) : asSeen;
  const { print, pictures, ...both } = measureDistances(plate, plain.small, smallShades);
  const toneFor = (ink: Ink) => chooseTone(background.colour, { ...ink, ...both }, white);
  const forPictures = toneFor(pictures.depths.length > 0 ? pictures : print);
  const forPrint = toneFor(print.depths.length > 0 ? print : pictures);
  const render = (tone: Tone) => applyTone(picture, shades, { ...tone, ground: forPrint.ground });
  const page = render(forPrint);
  // Thin print comes out pale, and needs a contrast that would turn a photograph or a title bar black.
  if (forPictures.contrast < forPrint.contrast) blendAround(page, render(forPictures), findBroad(plate));
  const gentle = {
    ...forPrint,
    contrast: Math.min(GENTLE_CONTRAST, forPrint.contrast),
    saturation: 1,
    grain: MIN_GRAIN,
  };
  const restored = restoreStrokes(page, plain, {
    gentle: () => render(gentle),
    plain: () => stretchLevels(picture, plain.small),
  });
  const isWhole = lit.width === seen.width && lit.height === seen.height;
  return {
    page: isWhole ? restored : crop(restored, scaled(lit)),
    crop: scaleBox(lit, 1 / seen.width, 1 / seen.height),
  };
}

/** Pictures, fills and the title bar. A band without print is the cloth. */
function findBroad({ background, thumbnail }: SlidePlate): Mask {
  const band = GRID.where((cell) => background.covered[cell] && GRID.row(cell) < background.inner.top);
  const isTitleBar = withoutSpecks(intersect(band, findStrokes(thumbnail))).includes(1);
  return isTitleBar ? unite(findSolids(background), band) : findSolids(background);
}

function copyBox(from: Picture, to: Picture, { left, top, width, height }: Box): void {
  const [first, end] = [Math.max(0, Math.floor(left)), Math.min(to.width, Math.ceil(left + width))];
  for (let y = Math.max(0, Math.floor(top)); y < Math.min(to.height, top + height); y++)
    to.data.set(from.data.subarray(3 * (y * to.width + first), 3 * (y * to.width + end)), 3 * (y * to.width + first));
}

/** How far the plate's pixels lie from the background: where there is print, and where there is none. */
function measureDistances(plate: SlidePlate, small: Picture, { data: shades }: Picture) {
  const { thumbnail, background, picture, unseen } = plate;
  const broad = subtract(findBroad(plate), unseen);
  const printed = subtract(
    GRID.where((cell) => thumbnail.inked[cell] && GRID.isWithin(cell, background.inner)),
    GRID.dilate(broad),
  );
  const lowest = lowestLightOn(background.colour);
  const noInk = (): Ink => ({ depths: [], heights: [] });
  const found = { print: noInk(), pictures: noInk(), grains: [] as number[], balance: 0 };
  for (let y = 0; y < small.height; y++) {
    for (let x = y % 2; x < small.width; x += 2) {
      const cell = GRID.cellAt(x, y);
      const at = 3 * (y * small.width + x);
      if (printed[cell] || broad[cell]) {
        let depth = 0;
        let height = 0;
        for (let c = at; c < at + 3; c++) {
          depth = Math.max(depth, (shades[c] - small.data[c]) / Math.max(lowest, shades[c]));
          height = Math.max(height, small.data[c] - shades[c]);
        }
        const ink = broad[cell] ? found.pictures : found.print;
        ink.depths.push(depth);
        ink.heights.push(height);
        if (printed[cell]) found.balance += small.data[at + 1] - shades[at + 1];
      } else if (x % 4 === 0 && y % 4 === 0 && !unseen[cell] && background.bare[(y / 4) * (small.width / 4) + x / 4]) {
        // From the plate itself, since reducing it has evened out the noise.
        const column = Math.floor((x * picture.width) / small.width);
        const row = Math.floor((y * picture.height) / small.height);
        found.grains.push(Math.abs(picture.data[3 * (row * picture.width + column) + 1] - shades[at + 1]));
      }
    }
  }
  return found;
}

/** A channel in which the background is nearly black holds only noise, and must not be divided by. */
const lowestLightOn = (background: Colour) => Math.max(0.6 * Math.max(...background), 1);

/** Light multiplies a white slide, and is added to a dark one. */
function chooseTone(
  colour: Colour,
  distances: Ink & { grains: number[]; balance: number },
  white: Colour | undefined,
): Tone {
  const { depths, heights, grains, balance } = distances;
  const isLight = balance <= 0 && Math.max(...colour) > DIMMEST_WHITE;
  const darkest = Math.min(...colour);
  const contrast = limitContrast(
    isLight
      ? 0.8 / quantile(depths, 1 - DEEPEST_INK_SHARE, 0)
      : (0.8 * (255 - darkest)) / quantile(heights, 1 - DEEPEST_INK_SHARE, 0),
  );
  const noise = (quantile(grains, GRAIN_SHARE, 0) + MIN_GRAIN) * (isLight ? 255 / Math.max(...colour) : 1);
  const lift = {
    contrast,
    saturation: Math.min(MAX_SATURATION, contrast),
    grain: Math.min(noise, MAX_GRAIN / contrast),
  };
  if (isLight) return { ...lift, ground: chooseTint(colour, white), light: [lowestLightOn(colour), 255] };
  const veil = darkest * (1 - 1 / contrast);
  return { ...lift, ground: [colour[0] - veil, colour[1] - veil, colour[2] - veil], light: [255, 255] };
}

const limitContrast = (contrast: number) => (contrast > 1 ? Math.min(MAX_CONTRAST, contrast) : 1);

/** White, unless this slide's background has another hue than the screen's usual one. */
function chooseTint(colour: Colour, white: Colour = colour): Colour {
  const softened = (background: Colour, channel: number) => Math.max(background[channel], lowestLightOn(background));
  const ratios = colour.map((_, channel) => softened(colour, channel) / softened(white, channel));
  const [red, green, blue] = ratios.map((ratio) => (255 * ratio) / Math.max(...ratios));
  return Math.min(red, green, blue) > 215 ? [255, 255, 255] : [red, green, blue];
}

function shadePicture(shades: Field[]): Picture {
  const [{ width, height }] = shades;
  const data = new Uint8Array(3 * width * height);
  for (let at = 0; at < data.length; at++) data[at] = shades[at % 3].values[Math.floor(at / 3)] + 0.5;
  return { width, height, channels: 3, data };
}

/** For a photograph, whose light cannot be told from its content: only the levels are spread. */
function stretchLevels(picture: Picture, small: Picture): Picture {
  const levels = small.data.toSorted();
  const [low, high] = [0.005, 0.995].map((share) => levels[Math.floor(share * levels.length)]);
  const contrast = Math.min(MAX_SATURATION, limitContrast(255 / (high - low)));
  const black = Math.min(low, 255 - 255 / contrast);
  const spread = Uint8ClampedArray.from({ length: 256 }, (_, level) => (level - black) * contrast);
  const data = new Uint8Array(picture.data.length);
  for (let at = 0; at < data.length; at++) data[at] = spread[picture.data[at]];
  return { ...picture, data };
}
