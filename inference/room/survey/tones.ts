/** Red, green and blue, in tones. */
export type Colour = readonly [number, number, number];

/**
 * The survey measures in tones, the roots of a picture's levels: from 51 for black to 260 for white. A camera's noise
 * is about the same number of tones at every level, and an edge in a dark hall counts as much as one on a lit screen.
 */
export const TONES = Float32Array.from({ length: 256 }, (_, level) => 16 * Math.sqrt(level + 10));

/** Lamps are warmer than projectors, so a wall's red counts for less. */
const WARMTH = 20;

/** The strongest channel: a slide's blue title bar is as much lit as its white. */
export const lightOf = (colour: Colour): number => Math.max(colour[0] - WARMTH, colour[1], colour[2]);

export const differenceOf = (a: Colour, b: Colour): number =>
  Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1]), Math.abs(a[2] - b[2]));

export const countOf = (flags: readonly boolean[]): number => flags.filter(Boolean).length;
