import type { Box, Point, Size } from '../picture.js';
import { anglesOf, type Direction, fromAngles, normalised, radians } from './direction.js';

/** The picture that one fisheye lens throws on the sensor, in the still's pixels. */
export interface Circle {
  centre: Point;
  radius: number;
}

/** `fov` is in degrees: across the still's width for a flat lens, across a circle for a fisheye. */
export type Lens =
  | { kind: 'flat'; fov: number }
  | { kind: 'fisheye'; fov: number; centre: Point; radius: number }
  /** `circles` are the open lenses. The first looks ahead, and the second, if there is one, behind. */
  | { kind: 'dual-fisheye'; fov: number; circles: readonly Circle[] }
  /** `area` is the part of the whole sphere that the still shows, in fractions of 360° by 180°. */
  | { kind: 'equirectangular'; area?: Box };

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

function flat(fov: number, size: Size): Optics {
  const focal = size.width / 2 / Math.tan(radians(fov) / 2);
  return {
    size,
    toDirection: ([x, y]) => normalised([x - size.width / 2, y - size.height / 2, focal]),
    toPoint: ([x, y, z]) => (z > 0 ? [size.width / 2 + (focal * x) / z, size.height / 2 + (focal * y) / z] : undefined),
  };
}

/** Equidistant: the distance from the centre grows evenly with the angle from the axis. */
function fisheye(fov: number, { centre, radius }: Circle, size: Size): Optics {
  const rim = radians(fov) / 2;
  const focal = radius / rim;
  return {
    size,
    toDirection(point) {
      const [x, y] = [point[0] - centre[0], point[1] - centre[1]];
      const distance = Math.sqrt(x * x + y * y);
      const spread = distance === 0 ? 0 : Math.sin(distance / focal) / distance;
      return [x * spread, y * spread, Math.cos(distance / focal)];
    },
    toPoint([x, y, z]) {
      const aside = Math.sqrt(x * x + y * y);
      const angle = Math.atan2(aside, z);
      if (angle > rim + RIM_TOLERANCE) return undefined;
      const spread = aside === 0 ? 0 : (focal * angle) / aside;
      return [centre[0] + x * spread, centre[1] + y * spread];
    },
  };
}

function dualFisheye(fov: number, [first, second]: readonly Circle[], size: Size): Optics {
  if (!first) throw new RangeError('A dual fisheye needs at least one open lens');
  const ahead = fisheye(fov, first, size);
  if (!second) return ahead;
  const behind = fisheye(fov, second, size);
  const turned = ([x, y, z]: Direction): Direction => [-x, y, -z];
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
      const [longitude, latitude] = anglesOf(direction);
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
      return flat(lens.fov, size);
    case 'fisheye':
      return fisheye(lens.fov, lens, size);
    case 'dual-fisheye':
      return dualFisheye(lens.fov, lens.circles, size);
    case 'equirectangular':
      return equirectangular(lens.area ?? WHOLE_SPHERE, size);
  }
}
