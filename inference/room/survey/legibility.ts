import { nativeSize, opticsOf, type Size } from '../../../capture/index.js';
import { quadOf, type Room, type SurfaceKind } from '../room.js';

export interface Legibility extends Size {
  name: string;
  kind: SurfaceKind;
  verdict: 'good' | 'marginal' | 'too far';
  /** The size and the verdict in words, with what to do. */
  line: string;
}

/**
 * In the still's pixels from top to bottom. A board is about 1.2 m high, so 500 are 2.4 mm a pixel, the width of a
 * pen's stroke. On a slide, the small letters of 18-point type get 7 pixels of 420, and 5 of 300.
 */
const HEIGHTS = { board: { good: 500, least: 300 }, screen: { good: 420, least: 300 } };

/** How many of the camera's pixels each surface has, and whether that is enough to read it. */
export function legibilityOf(room: Room): Legibility[] {
  const optics = opticsOf(room.lens, room.size);
  return room.surfaces.map(({ name, kind, corners }) => {
    const { width, height } = nativeSize(optics, quadOf(optics, corners));
    const { good, least } = HEIGHTS[kind];
    const verdict = height >= good ? 'good' : height >= least ? 'marginal' : 'too far';
    const remedy = `move the camera to ${Math.max(5, 5 * Math.floor((20 * height) / good))}% of its distance, or raise its resolution`;
    const words = {
      good: 'enough to read',
      marginal: `small writing may blur: ${remedy}`,
      'too far': `the camera is too far away to read it: ${remedy}`,
    };
    return { name, kind, width, height, verdict, line: `${name}: ${width}×${height} pixels, ${words[verdict]}` };
  });
}
