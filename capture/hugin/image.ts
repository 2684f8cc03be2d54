import { type Direction, dot, minus, normalised, scaled } from '../geometry/direction.js';
import type { Point } from '../picture.js';
import type { ProjectImage } from './project.js';

/** Where an image shows a direction. Of several images, the one with the highest `rank` is taken. */
export interface RankedPoint {
  point: Point;
  rank: number;
}

/** Above any cosine, so that an including mask always wins. */
const INCLUDED_RANK = 2;

/** In half short sides of the picture: how far out, and how finely, the radial curve is searched for a fold. */
const FOLD_SEARCH = { reach: 10, step: 0.001 };

/** Undoes yaw, then pitch, then roll. */
function buildRotation({ yaw, pitch, roll }: ProjectImage['pose']): (direction: Direction) => Direction {
  const [cosYaw, cosPitch, cosRoll] = [yaw, pitch, roll].map(Math.cos);
  const [sinYaw, sinPitch, sinRoll] = [yaw, pitch, roll].map(Math.sin);
  return ([x, y, z]) => {
    const [right, level] = [x * cosYaw - z * sinYaw, x * sinYaw + z * cosYaw];
    const [down, ahead] = [y * cosPitch + level * sinPitch, level * cosPitch - y * sinPitch];
    return [right * cosRoll + down * sinRoll, down * cosRoll - right * sinRoll, ahead];
  };
}

function fromCamera(direction: Direction, translation: ProjectImage['translation']): Direction | undefined {
  if (!translation) return direction;
  const facing = dot(direction, translation.plane);
  return facing > 0 ? normalised(minus(scaled(direction, 1 / facing), translation.camera)) : undefined;
}

/** Past the radius where the curve turns back, it would show the middle of the picture a second time. */
function findFold({ a, b, c }: ProjectImage['radial']): number {
  for (let r = 0; r < FOLD_SEARCH.reach; r += FOLD_SEARCH.step) {
    if (((4 * a * r + 3 * b) * r + 2 * c) * r + 1 - a - b - c <= 0) return r;
  }
  return Number.POSITIVE_INFINITY;
}

function isInCrop({ width, height, crop, isCropRound }: ProjectImage, [x, y]: Point): boolean {
  if (x < 0 || y < 0 || x > width || y > height) return false;
  if (!crop) return true;
  const [across, down] = [Math.abs(x - crop.left - crop.width / 2), Math.abs(y - crop.top - crop.height / 2)];
  return isCropRound
    ? Math.hypot(across, down) <= Math.min(crop.width, crop.height) / 2
    : across <= crop.width / 2 && down <= crop.height / 2;
}

/** By the winding number, as in Hugin: its users draw outlines that cross themselves. */
function encloses(outline: Point[], [x, y]: Point): boolean {
  let winding = 0;
  let from = outline[outline.length - 1];
  for (const to of outline) {
    const crosses = from[1] <= y !== to[1] <= y;
    if (crosses && x < from[0] + ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1])) {
      winding += Math.sign(to[1] - from[1]);
    }
    from = to;
  }
  return winding !== 0;
}

export function buildProjector(image: ProjectImage): (direction: Direction) => RankedPoint | undefined {
  const { width, height, focal, shift, shear } = image;
  const { a, b, c } = image.radial;
  const turn = buildRotation(image.pose);
  const fold = findFold(image.radial);
  const halfShortSide = Math.min(width, height) / 2;

  return (direction) => {
    const unturned = fromCamera(direction, image.translation);
    const seen = unturned && turn(unturned);
    const ideal = seen && image.projection.toPoint(seen);
    if (!ideal) return undefined;
    const r = (Math.hypot(ideal[0], ideal[1]) * focal) / halfShortSide;
    if (r >= fold) return undefined;
    const scale = focal * (((a * r + b) * r + c) * r + 1 - a - b - c);
    const [x, y] = [ideal[0] * scale + shift[0], ideal[1] * scale + shift[1]];
    const point: Point = [width / 2 + x + shear[0] * y, height / 2 + y + shear[1] * x];
    if (!isInCrop(image, point)) return undefined;
    const masks = image.masks.filter(({ outline }) => encloses(outline, point));
    if (masks.some(({ isExcluded }) => isExcluded)) return undefined;
    // A lens is sharpest on its axis.
    return { point, rank: masks.length > 0 ? INCLUDED_RANK : seen[2] };
  };
}
