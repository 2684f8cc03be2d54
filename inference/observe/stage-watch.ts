import {
  type Box,
  cheapened,
  type Direction,
  mapView,
  opticsOf,
  type Picture,
  type Plane,
  type Point,
  planeOf,
  type Quad,
  toGrey,
  type ViewMap,
} from '../../capture/index.js';
import type { Detector } from '../models/detector/detector.js';
import { fitted } from '../models/detector/planes.js';
import { FEWEST_EDGES, KNOCK, moved, search } from '../room/following/motion.js';
import { type Edge, likenessBothWays, outlineOf, type Surround } from '../room/following/outline.js';
import { quadOf, type Room, viewSizeOf } from '../room/room.js';
import { partOf } from '../room/survey/quads.js';
import { boxOn, contains, type Figure, unmirrored } from './figure.js';
import { PeopleFinder } from './people-finder.js';

/** Pixels. The detector's time grows with them, and a lecturer needs about sixty of height. */
const STAGE_AREA = 640 * 288;
const LONGEST_SIDE = 704;

/** Likenesses. Below the first, the fixtures around the surfaces are not where they were; from the second, they are found. */
const [UNLIKE, FOUND_AGAIN] = [0.22, 0.4];
const INSIDE: Box = { left: 0.01, top: 0.02, width: 0.98, height: 0.96 };
const REFRESH_SECONDS = 10;

interface Fixtures {
  edges: Edge[];
  /** The grey view that they were taken from. */
  picture?: Picture;
}

const whole = (picture: Picture): Surround => ({
  picture,
  left: 0,
  top: 0,
  width: picture.width,
  height: picture.height,
});

/** Finds the people on the stage, and notices when the camera looks at something else. */
export class StageWatch {
  readonly map: ViewMap;
  figures: Figure[] = [];
  readonly #quad: Quad;
  readonly #plane: Plane;
  readonly #people = new PeopleFinder();
  #fixtures: Fixtures = { edges: [] };
  #refreshedAt = Number.NEGATIVE_INFINITY;
  #grey: Picture | undefined;

  constructor(room: Room) {
    const optics = opticsOf(room.lens, room.size);
    const native = viewSizeOf(room, { corners: room.stage });
    const oblong = Math.max(native.width, native.height) / Math.min(native.width, native.height);
    const size = fitted(native, Math.min(LONGEST_SIDE, 32 * Math.round(Math.sqrt(STAGE_AREA * oblong) / 32)));
    this.#quad = unmirrored(quadOf(optics, room.stage), room.mirror);
    this.#plane = planeOf(this.#quad);
    this.map = cheapened(mapView({ optics, quad: this.#quad, size }));
  }

  async glance(view: Picture, detector: Detector): Promise<void> {
    this.#grey = toGrey(view);
    const people = await this.#people.find({ view, grey: this.#grey }, detector);
    this.figures = people.map(({ score, box }) => ({ score, quad: this.#quadOf(box) }));
  }

  /**
   * Whether the last glance shows other fixtures than before, and not merely fewer or more, as when the lights go off
   * or on, or a little to the side, as after a knock. `onSurface` leaves out what changes anyway.
   */
  looksElsewhere(onSurface: (direction: Direction) => boolean): boolean {
    const { edges, picture } = this.#fixtures;
    if (!this.#grey || !picture || edges.length < FEWEST_EDGES) return false;
    if (likenessBothWays(whole(this.#grey), edges) >= UNLIKE) return false;
    const now = this.#edgesOf(this.#grey, onSurface);
    return (
      now.length >= FEWEST_EDGES &&
      likenessBothWays(whole(picture), now) < UNLIKE &&
      !this.#wasKnocked(whole(this.#grey))
    );
  }

  #wasKnocked(view: Surround): boolean {
    const { edges } = this.#fixtures;
    const turned = planeOf(moved(this.#quad, search(this.#quad, view, edges, [KNOCK]).motion));
    const followed = edges.flatMap((edge) => {
      const at = this.#plane.toUnit(turned.toDirection(edge.at));
      return at && contains(INSIDE, at) ? { ...edge, at } : [];
    });
    if (likenessBothWays(view, followed) < FOUND_AGAIN) return false;
    this.#fixtures = { edges: followed, picture: view.picture };
    return true;
  }

  /** Takes the fixtures anew from the last glance, now and then. Darkness does not replace them. */
  remember(seconds: number, onSurface: (direction: Direction) => boolean): void {
    if (!this.#grey || seconds - this.#refreshedAt < REFRESH_SECONDS) return;
    this.#refreshedAt = seconds;
    const edges = this.#edgesOf(this.#grey, onSurface);
    if (edges.length >= FEWEST_EDGES) this.#fixtures = { edges, picture: this.#grey };
  }

  #edgesOf(grey: Picture, onSurface: (direction: Direction) => boolean): Edge[] {
    const boxes = this.figures.flatMap((figure) => boxOn(this.#plane, figure) ?? []);
    const counts = (at: Point): boolean =>
      !boxes.some((box) => contains(box, at)) && !onSurface(this.#plane.toDirection(at));
    return outlineOf(whole(grey), counts);
  }

  #quadOf({ left, top, width, height }: Box): Quad {
    const unit = (x: number, y: number): Point => [x / this.map.width, y / this.map.height];
    return partOf(this.#quad, [...unit(left, top), ...unit(left + width, top + height)]);
  }
}
