import {
  type Direction,
  dewarp,
  mapView,
  nativeSize,
  type Optics,
  type Picture,
  planeOf,
  type Quad,
  type Still,
} from '../../../capture/index.js';
import { partOf } from '../quads.js';

/** A candidate seen square on from the still itself, with a margin around it. */
export interface CloseUp {
  picture: Picture;
  /** What the picture shows, margin included. */
  quad: Quad;
  /** Pixels on every side. */
  margin: number;
}

/** Pixels. Enough to see a thin stroke, and to place a corner within a few of the still's pixels. */
const MAX_AREA = 560 * 315;
const MIN_AREA = 240 * 140;
/** Of the height. */
const MARGIN = 0.07;

export async function closeUpsOf(still: Still, optics: Optics, quads: readonly Quad[]): Promise<CloseUp[]> {
  const views = quads.map((inner) => {
    const { aspect } = planeOf(inner);
    const native = nativeSize(optics, inner);
    const area = Math.min(MAX_AREA, Math.max(MIN_AREA, native.width * native.height));
    const height = Math.round(Math.sqrt(area / aspect));
    const [width, margin] = [Math.round(height * aspect), Math.max(10, Math.round(MARGIN * height))];
    const quad = partOf(inner, [-margin / width, -margin / height, 1 + margin / width, 1 + margin / height]);
    return { optics, quad, margin, size: { width: width + 2 * margin, height: height + 2 * margin } };
  });
  const pictures = await dewarp(still, views.map(mapView));
  return views.map(({ quad, margin }, i) => ({ picture: pictures[i], quad, margin }));
}

export function directionsIn({ picture, quad }: CloseUp): (x: number, y: number) => Direction {
  const plane = planeOf(quad);
  return (x, y) => plane.toDirection([x / picture.width, y / picture.height]);
}
