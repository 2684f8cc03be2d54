import {
  type Direction,
  dot,
  type Lens,
  type Optics,
  opticsOf,
  type Picture,
  type Point,
  planeOf,
  type Quad,
  type Size,
} from '../../../capture/index.js';
import { scaledLens } from '../room.js';

/** A whole still, or a flat window into it, small. */
export interface Overview {
  picture: Picture;
  /** In the overview's own pixels. */
  optics: Optics;
  /** The angle that one pixel spans in the middle. */
  pixel: number;
  /** Whether the lens is flat: only then do the picture's borders cut surfaces along straight lines. */
  flat: boolean;
  /** The share of its height, at the top and at the bottom, that shows only ceiling and floor. */
  margin: number;
}

/** Enough for a board of 15°, and cheap to search. */
export const overviewSideFor = (lens: Lens): number =>
  ({ flat: 800, fisheye: 1024, 'dual-fisheye': 1536, equirectangular: 1344 })[lens.kind];

export const angleBetween = (a: Direction, b: Direction): number => Math.acos(Math.min(1, dot(a, b)));

export function overviewOf(picture: Picture, lens: Lens, still: Size): Overview {
  const optics = opticsOf(scaledLens(lens, picture.width / still.width), picture);
  const [x, y]: Point =
    lens.kind === 'equirectangular' ? [picture.width / 2, picture.height / 2] : (optics.toPoint([0, 0, 1]) ?? [0, 0]);
  const pixel = angleBetween(optics.toDirection([x, y]), optics.toDirection([x, y + 1]));
  return {
    picture,
    optics,
    pixel,
    flat: lens.kind === 'flat',
    margin: lens.kind === 'equirectangular' && !lens.area ? 0.22 : 0,
  };
}

/** For a picture that shows the window square on. */
export function overviewThrough(picture: Picture, window: Quad): Overview {
  const { width, height } = picture;
  const plane = planeOf(window);
  const optics: Optics = {
    size: { width, height },
    toDirection: ([x, y]) => plane.toDirection([x / width, y / height]),
    toPoint(direction) {
      const unit = plane.toUnit(direction);
      return unit && [unit[0] * width, unit[1] * height];
    },
  };
  const [middle, below] = [0, 1].map((down) => optics.toDirection([width / 2, height / 2 + down]));
  return { picture, optics, pixel: angleBetween(middle, below), flat: false, margin: 0 };
}
