import {
  type Corners,
  type Lens,
  nativeSize,
  type Optics,
  opticsOf,
  type Point,
  planeOf,
  type Quad,
  type Size,
} from '../../capture/index.js';

export type SurfaceKind = 'board' | 'screen';

export interface Surface {
  name: string;
  kind: SurfaceKind;
  /** In the still's pixels, clockwise from the top left as seen in the still, mirrored or not. */
  corners: Corners;
  /** Width over height, as it is in the room. Without it, the corners and the lens decide. */
  aspect?: number;
}

export interface Room {
  /** Of the stills that the lens and all corners refer to. */
  size: Size;
  lens: Lens;
  mirror: boolean;
  surfaces: Surface[];
  /** A flat window that holds the surfaces, and the place where a lecturer stands. */
  stage: Corners;
  /** Areas that are never looked at. Their corners are as a surface's. */
  blanked?: Corners[];
  /** A technician has checked it on the aiming page, so a device goes by it and surveys no other. */
  confirmed?: boolean;
}

/** Pixels. Past this a view costs time and memory, and handwriting gets no more legible. */
const MAX_VIEW_AREA = 1920 * 1080;

/** How far two shapes of still may differ and be the same but for rounding. */
const SAME_SHAPE = 0.01;

/** Maps each of four corners, and keeps the count in the type. */
export function eachCorner<From, To>(
  [a, b, c, d]: readonly [From, From, From, From],
  map: (corner: From, index: number) => To,
): readonly [To, To, To, To] {
  return [map(a, 0), map(b, 1), map(c, 2), map(d, 3)];
}

export function quadOf(optics: Optics, corners: Corners): Quad {
  return eachCorner(corners, (corner) => optics.toDirection(corner));
}

/** Undefined if the lens cannot look at one of the corners. */
export function cornersOf(optics: Optics, quad: Quad): Corners | undefined {
  const [a, b, c, d] = eachCorner(quad, (direction) => optics.toPoint(direction));
  return a && b && c && d ? [a, b, c, d] : undefined;
}

/** The size of a surface's view, or the stage's: in its true shape, and as fine as the still where that is finest. */
export function viewSizeOf(room: Pick<Room, 'lens' | 'size'>, surface: Pick<Surface, 'corners' | 'aspect'>): Size {
  const optics = opticsOf(room.lens, room.size);
  const quad = quadOf(optics, surface.corners);
  const aspect = surface.aspect ?? planeOf(quad).aspect;
  const native = nativeSize(optics, quad);
  const height = Math.min(Math.max(native.height, native.width / aspect), Math.sqrt(MAX_VIEW_AREA / aspect));
  return { width: Math.max(1, Math.round(height * aspect)), height: Math.max(1, Math.round(height)) };
}

export function scaledLens(lens: Lens, scale: number): Lens {
  const circle = ({ centre, radius }: { centre: Point; radius: number }) => ({
    centre: [centre[0] * scale, centre[1] * scale] as const,
    radius: radius * scale,
  });
  if (lens.kind === 'fisheye') return { ...lens, ...circle(lens) };
  return lens.kind === 'dual-fisheye' ? { ...lens, circles: lens.circles.map(circle) } : lens;
}

export const fitsRoom = (still: Size, { size }: Room): boolean =>
  still.width === size.width && still.height === size.height;

/** The room for stills of another size, or undefined if they have another shape. The same object if nothing changes. */
export function roomForSize(room: Room, { width, height }: Size): Room | undefined {
  if (width === room.size.width && height === room.size.height) return room;
  const [across, down] = [width / room.size.width, height / room.size.height];
  if (Math.abs(across / down - 1) > SAME_SHAPE) return undefined;
  const scale = (corners: Corners): Corners => eachCorner(corners, ([x, y]): Point => [x * across, y * down]);
  return {
    ...room,
    size: { width, height },
    lens: scaledLens(room.lens, across),
    surfaces: room.surfaces.map((surface) => ({ ...surface, corners: scale(surface.corners) })),
    stage: scale(room.stage),
    ...(room.blanked && { blanked: room.blanked.map(scale) }),
  };
}
