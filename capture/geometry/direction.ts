/** From the camera: x to the right, y down, z ahead, of the still as it is (mirrored or not). */
export type Direction = readonly [x: number, y: number, z: number];

export const radians = (degrees: number): number => (degrees * Math.PI) / 180;

export const dot = (a: Direction, b: Direction): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const lengthOf = (a: Direction): number => Math.sqrt(dot(a, a));

export const scaled = (a: Direction, factor: number): Direction => [a[0] * factor, a[1] * factor, a[2] * factor];

export const minus = (a: Direction, b: Direction): Direction => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

export const normalised = (a: Direction): Direction => scaled(a, 1 / lengthOf(a));

export function cross(a: Direction, b: Direction): Direction {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** Longitude runs to the right and latitude down, both in radians from straight ahead. */
export function fromAngles(longitude: number, latitude: number): Direction {
  const level = Math.cos(latitude);
  return [level * Math.sin(longitude), Math.sin(latitude), level * Math.cos(longitude)];
}

export function anglesOf({ 0: x, 1: y, 2: z }: Direction): [longitude: number, latitude: number] {
  return [Math.atan2(x, z), Math.atan2(y, Math.sqrt(x * x + z * z))];
}
