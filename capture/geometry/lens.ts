import type { Box, Point, Size } from '../picture.js';
import { anglesOf, type Direction, fromAngles, normalised, radians } from './direction.js';

/** The picture that one fisheye lens throws on the sensor, in the still's pixels. */
export interface Circle {
  centre: Point;
  radius: number;
}

/** Equidistant unless told: the distance from the centre grows evenly with the angle from the axis. */
export type Projection = 'equidistant' | 'equisolid';

/** `fov` is in degrees: across the still's width for a flat lens, across a circle for a fisheye. */
export type Lens =
  /** `distortion` is the share by which a barrel draws in the middle of the still's left and right edges. */
  | { kind: 'flat'; fov: number; distortion?: number }
  | { kind: 'fisheye'; fov: number; projection?: Projection; centre: Point; radius: number }
  /** `circles` are the open lenses. The first looks ahead, and the second, if there is one, behind. */
  | { kind: 'dual-fisheye'; fov: number; projection?: Projection; circles: readonly Circle[] }
  /** `area` is the part of the whole sphere that the still shows, in fractions of 360° by 180°. */
  | { kind: 'equirectangular'; area?: Box };

// A survey maps millions of points. They are taken apart by index here, since `[x, y]` would go through an iterator.

export interface Optics {
  /** Of the still. */
  size: Size;
  /** Of length 1. */
  toDirection(point: Point): Direction;
  /** Undefined where the lens cannot look. A point may lie beyond the still's edge. */
  toPoint(direction: Direction): Point | undefined;
}

const WHOLE_SPHERE: Box = { left: 0, top: 0, width: 1, height: 1 };

/** Keeps a point on the very rim of a circle inside it, whatever the rounding. In radians. */
const RIM_TOLERANCE = 1e-9;

/** With the division model of distortion (Fitzgibbon, 2001), which has an inverse in closed form. */
function flat({ fov, distortion = 0 }: { fov: number; distortion?: number }, size: Size): Optics {
  const [middleX, middleY] = [size.width / 2, size.height / 2];
  const focal = middleX / (1 - distortion) / Math.tan(radians(fov) / 2);
  const bend = distortion / middleX ** 2;
  return {
    size,
    toDirection(point) {
      const x = point[0] - middleX;
      const y = point[1] - middleY;
      return normalised([x, y, focal * (1 - bend * (x * x + y * y))]);
    },
    toPoint({ 0: x, 1: y, 2: z }) {
      if (z <= 0) return undefined;
      const scale = (2 * focal) / (z + Math.sqrt(z * z + 4 * bend * focal * focal * (x * x + y * y)));
      return [middleX + scale * x, middleY + scale * y];
    },
  };
}

/** From the angle off the axis to the distance from the centre, in focal lengths, and back. */
const PROJECTIONS: Record<Projection, Record<'toDistance' | 'toAngle', (value: number) => number>> = {
  equidistant: { toDistance: (angle) => angle, toAngle: (distance) => distance },
  equisolid: {
    toDistance: (angle) => 2 * Math.sin(angle / 2),
    toAngle: (distance) => 2 * Math.asin(Math.min(1, distance / 2)),
  },
};

type Fisheye = { fov: number; projection?: Projection };

function fisheye({ fov, projection = 'equidistant' }: Fisheye, { centre, radius }: Circle, size: Size): Optics {
  const { toDistance, toAngle } = PROJECTIONS[projection];
  const rim = radians(fov) / 2;
  const focal = radius / toDistance(rim);
  return {
    size,
    toDirection(point) {
      const x = point[0] - centre[0];
      const y = point[1] - centre[1];
      const distance = Math.sqrt(x * x + y * y);
      const angle = toAngle(distance / focal);
      const spread = distance === 0 ? 0 : Math.sin(angle) / distance;
      return [x * spread, y * spread, Math.cos(angle)];
    },
    toPoint({ 0: x, 1: y, 2: z }) {
      const aside = Math.sqrt(x * x + y * y);
      const angle = Math.atan2(aside, z);
      if (angle > rim + RIM_TOLERANCE) return undefined;
      const spread = aside === 0 ? 0 : (focal * toDistance(angle)) / aside;
      return [centre[0] + x * spread, centre[1] + y * spread];
    },
  };
}

function dualFisheye(lens: Fisheye, [first, second]: readonly Circle[], size: Size): Optics {
  if (!first) throw new RangeError('A dual fisheye needs at least one open lens');
  const ahead = fisheye(lens, first, size);
  if (!second) return ahead;
  const behind = fisheye(lens, second, size);
  const turned = (way: Direction): Direction => [-way[0], way[1], -way[2]];
  const distance = ([x, y]: Point, { centre }: Circle): number => Math.hypot(x - centre[0], y - centre[1]);
  return {
    size,
    toDirection: (point) =>
      distance(point, first) <= distance(point, second) ? ahead.toDirection(point) : turned(behind.toDirection(point)),
    toPoint: (direction) => (direction[2] >= 0 ? ahead.toPoint(direction) : behind.toPoint(turned(direction))),
  };
}

function equirectangular(area: Box, size: Size): Optics {
  return {
    size,
    toDirection: ([x, y]) =>
      fromAngles(
        (area.left + (x / size.width) * area.width - 0.5) * 2 * Math.PI,
        (area.top + (y / size.height) * area.height - 0.5) * Math.PI,
      ),
    toPoint(direction) {
      const { 0: longitude, 1: latitude } = anglesOf(direction);
      const fromMiddle = longitude / (2 * Math.PI) + 0.5 - area.left - area.width / 2;
      // A cropped area may itself run across the back of the sphere.
      const across = fromMiddle - Math.round(fromMiddle) + area.width / 2;
      const down = latitude / Math.PI + 0.5 - area.top;
      return [(across / area.width) * size.width, (down / area.height) * size.height];
    },
  };
}

export function opticsOf(lens: Lens, { width, height }: Size): Optics {
  const size = { width, height };
  switch (lens.kind) {
    case 'flat':
      return flat(lens, size);
    case 'fisheye':
      return fisheye(lens, lens, size);
    case 'dual-fisheye':
      return dualFisheye(lens, lens.circles, size);
    case 'equirectangular':
      return equirectangular(lens.area ?? WHOLE_SPHERE, size);
  }
}
