import { isDeepStrictEqual } from 'node:util';
import {
  type Box,
  type Corners,
  type Direction,
  mapView,
  type Optics,
  opticsOf,
  type Plane,
  type Point,
  planeOf,
  type Quad,
  type Size,
  toGrey,
  type ViewMap,
} from '../../capture/index.js';
import { boardSizeOf } from '../boards/reader.js';
import { type Eye, Follower, type FollowerState, type Hidden } from '../room/following/follower.js';
import { quadOf, type Room, type Surface, viewSizeOf } from '../room/room.js';
import { Attention } from './attention.js';
import { boxOn, contains, type Figure, unmirrored } from './figure.js';
import type { Look } from './look.js';

/** A glance has about this many pixels, or fewer if that lets the still be decoded at a quarter of its size. */
const [GLANCE_AREA, LEAST_GLANCE_AREA] = [400 * 200, 240 * 120];

/** A surface that is surveyed again is the same one if its shape differs by less than this. */
const SAME_SHAPE = 0.1;

/** A lecturer reaches sideways by about their width, and points at what hangs this many surfaces' heights above. */
const REACH = { widths: 1, heights: 1 };

// In a surface's own coordinates.
const MIDDLE: Point = [0.5, 0.5];
const CENTRE: Box = { left: 0.35, top: 0.35, width: 0.3, height: 0.3 };
const WITH_FRAME: Box = { left: -0.03, top: -0.05, width: 1.06, height: 1.1 };

export interface WatchState extends FollowerState {
  corners: Corners;
  size: Size;
}

function glanceSizeOf({ width, height }: Size): Size {
  const scaleFor = (area: number): number => Math.min(1, Math.sqrt(area / (width * height)));
  const scale = Math.min(scaleFor(GLANCE_AREA), Math.max(0.25, scaleFor(LEAST_GLANCE_AREA)));
  return { width: Math.max(8, Math.round(scale * width)), height: Math.max(8, Math.round(scale * height)) };
}

/** Not a closure in `glance`: there it would hold on to the still, and through the one before to every still. */
function hiddenBy(boxes: Box[]): Hidden {
  return (at) => boxes.some((box) => contains(box, at));
}

function eyeOn(look: Look): Eye {
  return async (map) => toGrey((await look.through([map]))[0]);
}

/** Keeps one surface in view, and says when it is worth a close look. */
export class SurfaceWatch {
  readonly attention = new Attention();
  readonly follower: Follower;
  readonly size: Size;
  plane: Plane;
  map: ViewMap;
  readonly #optics: Optics;
  #restedAt: Quad;
  #last: { seconds: number; boxed: Hidden } | undefined;

  /** `before` is the state of the surface of this name in an earlier room, or before a restart. */
  constructor(
    room: Room,
    readonly surface: Surface,
    before?: WatchState,
  ) {
    const optics = opticsOf(room.lens, room.size);
    const native = viewSizeOf(room, surface);
    const size = surface.kind === 'board' ? boardSizeOf(native) : native;
    const stretch = before ? (before.size.width * size.height) / (before.size.height * size.width) : 0;
    const same = Math.abs(stretch - 1) < SAME_SHAPE ? before : undefined;
    const hasStayed = same && isDeepStrictEqual(same.corners, surface.corners);
    const quad = hasStayed ? same.quad : unmirrored(quadOf(optics, surface.corners), room.mirror);
    this.#optics = optics;
    this.#restedAt = quad;
    this.size = same?.size ?? size;
    this.follower = new Follower({
      optics,
      kind: surface.kind,
      size: glanceSizeOf(native),
      quad,
      edges: same?.edges ?? [],
    });
    this.plane = planeOf(quad);
    this.map = mapView({ optics, quad, size: this.size });
  }

  get state(): WatchState {
    return { ...this.follower.state, corners: this.surface.corners, size: this.size };
  }

  /** Resolves to whether the view is due. `wasHidden` is what its tracker found in front of the last view. */
  async glance(look: Look, figures: Figure[], wasHidden: Hidden): Promise<boolean> {
    const { follower } = this;
    const { seconds } = look.still;
    const [glance] = await look.through([follower.glanceMap]);
    if (!this.attention.isDue(toGrey(glance), seconds)) return false;

    const last = this.#last;
    if (last) follower.remember(last.seconds, (at) => last.boxed(at) || wasHidden(at));
    const boxed = hiddenBy(this.#boxesOf(figures));
    this.#last = { seconds, boxed };
    if (await follower.follow(eyeOn(look), boxed)) this.#aim();
    else this.#restedAt = follower.quad;
    return true;
  }

  /** Two panels on one rail trade places. If the other has slid onto this one, this one is where the other was. */
  giveWayTo(other: SurfaceWatch): void {
    const areBoards = other !== this && other.surface.kind === 'board' && this.surface.kind === 'board';
    const to = this.plane.toUnit(other.plane.toDirection(MIDDLE));
    const from = this.plane.toUnit(planeOf(other.#restedAt).toDirection(MIDDLE));
    if (!areBoards || !to || !from || !contains(CENTRE, to) || contains(WITH_FRAME, from)) return;
    this.follower.moveTo(other.#restedAt);
    this.#restedAt = this.follower.quad;
    other.#restedAt = other.follower.quad;
    this.#last = undefined;
    this.#aim();
  }

  #aim(): void {
    const { quad } = this.follower;
    this.plane = planeOf(quad);
    this.map = mapView({ optics: this.#optics, quad, size: this.size });
  }

  isInPlace(look: Look): Promise<boolean> {
    return this.follower.isInPlace(eyeOn(look));
  }

  covers(direction: Direction): boolean {
    const at = this.plane.toUnit(direction);
    return at !== undefined && contains(WITH_FRAME, at);
  }

  /** In the view's pixels, and not cut to it. */
  peopleIn(figures: Figure[]): Box[] {
    const { width, height } = this.size;
    return this.#boxesOf(figures)
      .filter((box) => box.left < 1 && box.top < 1 && box.left + box.width > 0 && box.top + box.height > 0)
      .map((box) => ({
        left: box.left * width,
        top: box.top * height,
        width: box.width * width,
        height: box.height * height,
      }));
  }

  /** Somebody who stands in front of a screen reaches below it. */
  pictures(figure: Figure): boolean {
    const box = this.surface.kind === 'screen' ? boxOn(this.plane, figure) : undefined;
    return box !== undefined && box.left > 0 && box.top > 0 && box.left + box.width < 1 && box.top + box.height < 0.98;
  }

  isNear(figure: Figure): boolean {
    const box = boxOn(this.plane, figure);
    if (!box) return false;
    const arm = REACH.widths * box.width;
    return (
      box.left - arm < 1 && box.left + box.width + arm > 0 && box.top < 1 + REACH.heights && box.top + box.height > 0
    );
  }

  #boxesOf(figures: Figure[]): Box[] {
    return figures.flatMap((figure) => boxOn(this.plane, figure) ?? []);
  }
}
