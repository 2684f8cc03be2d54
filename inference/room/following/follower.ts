import {
  cheapened,
  mapView,
  type Optics,
  type Picture,
  type Point,
  planeOf,
  type Quad,
  type Size,
  type ViewMap,
} from '../../../capture/index.js';
import type { SurfaceKind } from '../room.js';
import { partOf } from '../survey/quads.js';
import { FEWEST_EDGES, KNOCK, moved, nudgeOf, type Range, search } from './motion.js';
import { type Edge, likenessBothWays, likenessOf, outlineOf, type Surround } from './outline.js';

/** A glance takes in the surface's frame: this share of its height, all round. */
const MARGIN = 0.06;

const UP_OR_DOWN: Range = [
  [0, 0.01],
  [1, 1.2],
];
const SIDEWAYS: Range = [
  [0, 1.05],
  [1, 0.02],
];

const HABITS = {
  // Ink is merged over many stills, so a board is held to a fraction of a pixel.
  board: { ranges: [KNOCK, UP_OR_DOWN, SIDEWAYS], reach: [1.1, 1.3], slackPixels: 0.25 },
  // A bright slide blooms over its edges, which must not pass for a move.
  screen: { ranges: [KNOCK], reach: [0.4, 0.5], slackPixels: 1.2 },
} satisfies Record<SurfaceKind, unknown>;

/** Likenesses: above the first nothing has moved; another place must reach the second, and lead by the third. */
const IN_PLACE = 0.62;
const FOUND = 0.42;
const LEAD = 0.15;

/** The outline takes in new ink this often. */
const REFRESH_SECONDS = 10;

/** A frame that stays away for this long has changed its looks, as a screen does when the projector goes off. */
const PATIENCE_SECONDS = 30;

/** A person is narrower than this share of a surface, so edges that span less could be theirs. */
const LEAST_SPAN = 0.4;

export interface FollowerState {
  quad: Quad;
  edges: Edge[];
}

export type Hidden = (at: Point) => boolean;

/** Gives the present still through a map, in grey. */
export type Eye = (map: ViewMap) => Promise<Picture>;

const onRim = ({ at: [u, v] }: Edge): boolean => Math.min(u, 1 - u) < 0.02 || Math.min(v, 1 - v) < 0.04;

function tellsPlace(edges: Edge[]): boolean {
  const spanOf = (axis: number): number =>
    Math.max(...edges.map(({ at }) => at[axis])) - Math.min(...edges.map(({ at }) => at[axis]));
  return edges.length >= FEWEST_EDGES && spanOf(0) >= LEAST_SPAN;
}

/** A frame in the right place proves little if the writing is gone: it may be that of the next panel. */
function mayHaveMoved(surround: Surround, edges: Edge[]): boolean {
  const ink = edges.filter((edge) => !onRim(edge));
  return likenessOf(surround, edges) < IN_PLACE || (ink.length >= FEWEST_EDGES && likenessOf(surround, ink) < FOUND);
}

/** Keeps hold of one surface when its panel slides or the camera is knocked, by the edges of its frame and its ink. */
export class Follower {
  quad: Quad;
  glanceMap: ViewMap;
  readonly #optics: Optics;
  readonly #kind: SurfaceKind;
  readonly #size: Size;
  #edges: Edge[];
  #glance: Surround | undefined;
  #refreshedAt = Number.NEGATIVE_INFINITY;
  #stale = false;
  #hasLostFrame = false;

  /** `size` is the surface's, in a glance. */
  constructor(parts: { optics: Optics; kind: SurfaceKind; size: Size } & FollowerState) {
    this.#optics = parts.optics;
    this.#kind = parts.kind;
    this.#size = parts.size;
    this.#edges = parts.edges;
    this.quad = parts.quad;
    this.glanceMap = this.#glanceMap();
  }

  get state(): FollowerState {
    return { quad: this.quad, edges: this.#edges };
  }

  /** Whether the surface's frame is where it was. Not so for a surface that shows none. */
  async isInPlace(eye: Eye): Promise<boolean> {
    const rim = this.#edges.filter(onRim);
    return rim.length >= FEWEST_EDGES && likenessBothWays(await this.#look(eye), rim) >= FOUND;
  }

  /** Resolves to whether `quad` has changed. */
  async follow(eye: Eye, hidden: Hidden): Promise<boolean> {
    const before = this.quad;
    let surround = await this.#look(eye);
    const edges = this.#edges.filter(({ at }) => !hidden(at));
    if (tellsPlace(edges)) {
      if (mayHaveMoved(surround, edges) && (await this.#search(eye, edges))) surround = await this.#look(eye);
      surround = await this.#settle(eye, surround, edges);
    }
    const rim = edges.filter(onRim);
    this.#hasLostFrame = rim.length >= FEWEST_EDGES && likenessOf(surround, rim) < FOUND;
    this.#stale = this.quad !== before || mayHaveMoved(surround, edges);
    this.#glance = surround;
    return this.quad !== before;
  }

  /** Takes the outline anew from the last glance, once it is known what was in front of the surface. */
  remember(seconds: number, hidden: Hidden): void {
    const wait = this.#hasLostFrame ? PATIENCE_SECONDS : this.#stale ? 0 : REFRESH_SECONDS;
    if (!this.#glance || seconds - this.#refreshedAt < wait) return;
    const counts = (at: Point): boolean => !hidden(at) && this.#inStill(at);
    const seen = outlineOf(this.#glance, counts).filter((edge) => this.#kind === 'board' || onRim(edge));
    this.#edges = [...seen, ...this.#edges.filter((edge) => onRim(edge) && hidden(edge.at))];
    this.#refreshedAt = seconds;
  }

  moveTo(quad: Quad): void {
    this.quad = quad;
    this.glanceMap = this.#glanceMap();
  }

  async #search(eye: Eye, edges: Edge[]): Promise<boolean> {
    const { ranges, reach } = HABITS[this.#kind];
    const half = { width: this.#size.width / 2, height: this.#size.height / 2 };
    const [left, top] = [Math.round(reach[0] * half.width), Math.round(reach[1] * half.height)];
    const wide = { picture: await eye(this.#mapAround(half, left, top)), left, top, ...half };
    const { motion, likeness } = search(this.quad, wide, edges, ranges);
    if (likeness < Math.max(FOUND, likenessOf(wide, edges) + LEAD)) return false;
    this.moveTo(moved(this.quad, motion));
    return true;
  }

  async #settle(eye: Eye, first: Surround, edges: Edge[]): Promise<Surround> {
    let surround = first;
    for (let round = 0; round < 3; round++) {
      const { motion, pixels } = nudgeOf(this.quad, surround, edges);
      if (pixels < HABITS[this.#kind].slackPixels) break;
      const [quad, likeness] = [this.quad, likenessOf(surround, edges)];
      this.moveTo(moved(quad, motion));
      const after = await this.#look(eye);
      if (likenessOf(after, edges) < Math.max(FOUND, likeness)) {
        this.moveTo(quad);
        break;
      }
      surround = after;
    }
    return surround;
  }

  async #look(eye: Eye): Promise<Surround> {
    return { picture: await eye(this.glanceMap), left: this.#margin, top: this.#margin, ...this.#size };
  }

  get #margin(): number {
    return Math.max(4, Math.round(MARGIN * this.#size.height));
  }

  #glanceMap(): ViewMap {
    return this.#mapAround(this.#size, this.#margin, this.#margin);
  }

  #mapAround({ width, height }: Size, left: number, top: number): ViewMap {
    const size = { width: Math.round(width) + 2 * left, height: Math.round(height) + 2 * top };
    const end: Point = [(size.width - left) / width, (size.height - top) / height];
    const quad = partOf(this.quad, [-left / width, -top / height, ...end]);
    return cheapened(mapView({ optics: this.#optics, quad, size }));
  }

  /** Where the still ends a glance turns black, and that edge moves with the camera. */
  #inStill(at: Point): boolean {
    const point = this.#optics.toPoint(planeOf(this.quad).toDirection(at));
    const { width, height } = this.#optics.size;
    const rim = (3 * width) / Math.max(this.#size.width, width / 4);
    return point !== undefined && Math.min(point[0], point[1], width - point[0], height - point[1]) > rim;
  }
}
