import { anglesOf, type Direction, fromAngles } from '../geometry/direction.js';
import type { Point } from '../picture.js';

/** Points are measured from the picture's centre, in focal lengths. */
export interface Projection {
  name: string;
  /** Degrees. A field of view must stay below this. */
  widestFov: number;
  /** How far from the centre a point lies that is `angle` radians to the side. */
  reach(angle: number): number;
  toDirection(point: Point): Direction | undefined;
  toPoint(direction: Direction): Point | undefined;
}

type Curve = (value: number) => number;

const same: Curve = (value) => value;

/** Round about the axis: `reach` is the distance for an angle, and `angleAt` its inverse. */
function azimuthal(name: string, widestFov: number, reach: Curve, angleAt: Curve): Projection {
  return {
    name,
    widestFov,
    reach,
    toDirection([x, y]) {
      const distance = Math.sqrt(x * x + y * y);
      const angle = angleAt(distance);
      const spread = distance === 0 ? 0 : Math.sin(angle) / distance;
      return angle <= Math.PI ? [x * spread, y * spread, Math.cos(angle)] : undefined;
    },
    toPoint([x, y, z]) {
      const aside = Math.sqrt(x * x + y * y);
      const angle = Math.atan2(aside, z);
      const spread = aside === 0 ? 0 : reach(angle) / aside;
      return (angle * 360) / Math.PI < widestFov ? [x * spread, y * spread] : undefined;
    },
  };
}

/** Longitude runs evenly across: `height` is the distance for a latitude, and `latitudeAt` its inverse. */
function cylindrical(name: string, height: Curve, latitudeAt: Curve): Projection {
  return {
    name,
    widestFov: Number.POSITIVE_INFINITY,
    reach: same,
    toDirection: ([x, y]) => fromAngles(x, latitudeAt(y)),
    toPoint(direction) {
      const [longitude, latitude] = anglesOf(direction);
      return [longitude, height(latitude)];
    },
  };
}

/** The usual lenses differ only in the function of half the angle. */
const ofHalfAngle = (name: string, curve: Curve, inverse: Curve): Projection =>
  azimuthal(
    name,
    360,
    (angle) => 2 * curve(angle / 2),
    (distance) => 2 * inverse(distance / 2),
  );

const rectilinear = azimuthal('rectilinear', 180, Math.tan, Math.atan);
// The field of view spans the whole picture, so with two circles side by side it passes 360°.
const fisheye = azimuthal('fisheye', Number.POSITIVE_INFINITY, same, same);
const stereographic = ofHalfAngle('stereographic', Math.tan, Math.atan);
const equisolid = ofHalfAngle('equisolid', Math.sin, Math.asin);
const panorama = cylindrical('cylindrical', Math.tan, Math.atan);
const equirectangular = cylindrical('equirectangular', same, same);
const mercator = cylindrical(
  'Mercator',
  (latitude) => Math.asinh(Math.tan(latitude)),
  (height) => Math.atan(Math.sinh(height)),
);

export type Projections = Record<number, Projection | undefined>;

export const EQUIRECTANGULAR_OUTPUT = 2;

/** By the `f` of a `p` line. */
export const OUTPUT_PROJECTIONS: Projections = {
  0: rectilinear,
  1: panorama,
  [EQUIRECTANGULAR_OUTPUT]: equirectangular,
  3: fisheye,
  4: stereographic,
  5: mercator,
  15: equisolid,
};

export const CIRCULAR_FISHEYE = 2;

/** By the `f` of an `i` line. */
export const INPUT_PROJECTIONS: Projections = {
  0: rectilinear,
  1: panorama,
  [CIRCULAR_FISHEYE]: fisheye,
  3: fisheye,
  4: equirectangular,
  10: stereographic,
  21: equisolid,
};
