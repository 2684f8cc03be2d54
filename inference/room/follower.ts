import { isDeepStrictEqual } from 'node:util';
import type { Box, Direction, Optics, Picture, Plane, Point, Quad, Size, ViewMap } from '../../capture/index.js';
import { cheapened, mapView, opticsOf, planeOf, toGrey } from '../../capture/index.js';
import { chooseBoardSize } from '../boards/reader.js';
import type { Report } from '../explain/trace.js';
import type { Edge, Surround } from '../image/edges.js';
import { correlateBothWays, correlateEdges, findEdges } from '../image/edges.js';
import type { DecodedStill } from '../observe/decoded-still.js';
import type { Range } from './motion.js';
import { CAMERA_SHIFT, FEWEST_EDGES, fitMotion, move, searchMotion } from './motion.js';
import { contains, coverOf, partOf, unmirror } from './quads.js';
import type { Room, Surface, SurfaceKind } from './room.js';
import { quadOf, viewSizeOf } from './room.js';
import type { FollowerState } from './state.js';

/** A thumbnail takes in the surface's frame: this share of its height, all round. */
const MARGIN = 0.06;

const UP_OR_DOWN: Range = [
  [0, 0.01],
  [1, 1.2],
];
const SIDEWAYS: Range = [
  [0, 1.05],
  [1, 0.02],
];

/** Two boards' corners are not surveyed alike. */
const OFF_A_LITTLE: Range = [
  [0, 0.02],
  [1, 0.05],
];

const HABITS = {
  // Ink is merged over many stills, so a board is held to a fraction of a pixel.
  board: { ranges: [CAMERA_SHIFT, UP_OR_DOWN, SIDEWAYS], reach: [1.1, 1.3], slackPixels: 0.25 },
  // A bright slide blooms over its edges, which must not pass for a move.
  screen: { ranges: [CAMERA_SHIFT], reach: [0.4, 0.5], slackPixels: 1.2 },
} satisfies Record<SurfaceKind, unknown>;

/** Correlations: above the first nothing has moved; another place must reach the second, and lead by the third. */
const IN_PLACE = 0.62;
const FOUND = 0.42;
const LEAD = 0.15;
/** Two boards on one rail may hold much the same, so ink that matches less than this is looked for on the other. */
const INK_IN_PLACE = 0.85;

/** The outline takes in new ink this often. */
const REFRESH_SECONDS = 10;

/** A frame that stays away for this long has changed its looks, as a screen does when the projector goes off. */
const PATIENCE_SECONDS = 30;

/** A person is narrower than this share of a surface, so edges that span less could be theirs. */
const LEAST_SPAN = 0.4;

/** A thumbnail has about this many pixels, or fewer if that lets the still be decoded at a quarter of its size. */
const [THUMBNAIL_AREA, LEAST_THUMBNAIL_AREA] = [400 * 200, 240 * 120];

/** A surface that is surveyed again is the same one if its shape differs by less than this. */
const SAME_SHAPE = 0.1;

/** A surface that still covers this share of where it was has not slid. */
const AT_REST = 0.9;

/** In a surface's own coordinates. */
const WITH_FRAME: Box = { left: -0.03, top: -0.05, width: 1.06, height: 1.1 };

type Source = Pick<DecodedStill, 'dewarp'> & { still: { seconds: number } };

function chooseThumbnailSize({ width, height }: Size): Size {
  const scaleFor = (area: number): number => Math.min(1, Math.sqrt(area / (width * height)));
  const scale = Math.min(scaleFor(THUMBNAIL_AREA), Math.max(0.25, scaleFor(LEAST_THUMBNAIL_AREA)));
  return { width: Math.max(8, Math.round(scale * width)), height: Math.max(8, Math.round(scale * height)) };
}

const inGrey = async (source: Source, map: ViewMap): Promise<Picture> => toGrey((await source.dewarp([map]))[0]);

const isBoxed = (boxes: readonly Box[], at: Point): boolean => boxes.some((box) => contains(box, at));

const onRim = ({ at: [u, v] }: Edge): boolean => Math.min(u, 1 - u) < 0.02 || Math.min(v, 1 - v) < 0.04;

function tellsPlace(edges: Edge[]): boolean {
  const spanOf = (axis: number): number =>
    Math.max(...edges.map(({ at }) => at[axis])) - Math.min(...edges.map(({ at }) => at[axis]));
  return edges.length >= FEWEST_EDGES && spanOf(0) >= LEAST_SPAN;
}

/** A frame in the right place proves little if the writing is gone: it may be that of the next board. */
function mayHaveMoved(surround: Surround, edges: Edge[]): boolean {
  const ink = edges.filter((edge) => !onRim(edge));
  return (
    correlateEdges(surround, edges) < IN_PLACE || (ink.length >= FEWEST_EDGES && correlateEdges(surround, ink) < FOUND)
  );
}

/** Registers one surface in each still, by the edges of its frame and its ink: a board slides, and a camera shifts. */
export class Follower {
  readonly surface: Surface;
  /** Of the view. */
  readonly size: Size;
  quad: Quad;
  /** Where it last hung at rest, clear of other boards. */
  home: Quad;
  /** How well its ink was found in the last view, as a correlation. Zero without ink. */
  inkInPlace = 0;
  plane: Plane;
  viewMap: ViewMap;
  thumbnailMap: ViewMap;
  readonly #optics: Optics;
  readonly #size: Size;
  readonly #report?: Report;
  #edges: Edge[];
  #wasAt: Quad;
  #last?: { seconds: number; thumbnail: Surround; boxes: readonly Box[]; waitSeconds: number };
  #refreshedAt = Number.NEGATIVE_INFINITY;

  /** `before` is the state of the surface of this name in an earlier room, or before a restart. */
  constructor({
    room,
    surface,
    before,
    report,
  }: { room: Room; surface: Surface; before?: FollowerState; report?: Report }) {
    const native = viewSizeOf(room, surface);
    const size = surface.kind === 'board' ? chooseBoardSize(native) : native;
    const stretch = before ? (before.size.width * size.height) / (before.size.height * size.width) : 0;
    const same = Math.abs(stretch - 1) < SAME_SHAPE ? before : undefined;
    const hasStayed = same && isDeepStrictEqual(same.corners, surface.corners);
    this.surface = surface;
    this.size = same?.size ?? size;
    this.#optics = opticsOf(room.lens, room.size);
    this.#size = chooseThumbnailSize(native);
    this.#report = report;
    this.#edges = same?.edges ?? [];
    this.quad = hasStayed ? same.quad : unmirror(quadOf(this.#optics, surface.corners), room.mirror);
    [this.home, this.#wasAt] = [this.quad, this.quad];
    this.plane = planeOf(this.quad);
    this.viewMap = mapView({ optics: this.#optics, quad: this.quad, size: this.size });
    this.thumbnailMap = this.#mapThumbnail();
  }

  get state(): FollowerState {
    return { quad: this.quad, edges: this.#edges, corners: this.surface.corners, size: this.size };
  }

  covers(direction: Direction): boolean {
    const at = this.plane.toUnit(direction);
    return at !== undefined && contains(WITH_FRAME, at);
  }

  /** Whether the surface's frame is where it was. Not so for a surface that shows none. */
  async isInPlace(source: Source): Promise<boolean> {
    const rim = this.#edges.filter(onRim);
    return rim.length >= FEWEST_EDGES && correlateBothWays(await this.look(source), rim) >= FOUND;
  }

  /** `boxes` are people, in the surface's own coordinates. `wasHidden` is what its tracker made of the last view. */
  async follow(
    source: Source,
    { boxes, wasHidden, others = [] }: { boxes: readonly Box[]; wasHidden(at: Point): boolean; others?: Follower[] },
  ): Promise<void> {
    this.#refreshEdges(wasHidden);
    const before = this.quad;
    let thumbnail = await this.look(source);
    const edges = this.#edges.filter(({ at }) => !isBoxed(boxes, at));
    if (tellsPlace(edges)) {
      const hasMoved =
        (await this.#tryPlacesOf(others, source, edges)) ||
        (mayHaveMoved(thumbnail, edges) && (await this.#search(source, edges)));
      if (hasMoved) thumbnail = await this.look(source);
      thumbnail = await this.#settle(source, thumbnail, edges);
    }
    this.#report?.scores({ edges: edges.length, 'edges in place': correlateEdges(thumbnail, edges) });
    const rim = edges.filter(onRim);
    const hasLostFrame = rim.length >= FEWEST_EDGES && correlateEdges(thumbnail, rim) < FOUND;
    const isStale = this.quad !== before || mayHaveMoved(thumbnail, edges);
    const waitSeconds = hasLostFrame ? PATIENCE_SECONDS : isStale ? 0 : REFRESH_SECONDS;
    this.#last = { seconds: source.still.seconds, thumbnail, boxes, waitSeconds };
    const ink = edges.filter((edge) => !onRim(edge));
    const correlation = ink.length >= FEWEST_EDGES ? correlateEdges(thumbnail, ink) : 0;
    [this.#wasAt, this.inkInPlace] = [before, correlation >= FOUND ? correlation : 0];
    if (this.quad !== before) this.#aim();
  }

  get hasMoved(): boolean {
    return coverOf(this.#wasAt, this.quad) < AT_REST;
  }

  putAt(quad: Quad): void {
    if (quad === this.quad) return;
    this.#moveTo(quad);
    this.#aim();
    this.keepEdges();
  }

  /** The other board has slid to where this one hung. */
  tradePlacesWith(other: Follower): void {
    this.#report?.event(`it has traded places with ${other.surface.name}`);
    [this.home, other.home] = [other.home, other.quad];
    this.putAt(this.home);
  }

  /** The last thumbnail shows something else, so no edges are taken from it. */
  keepEdges(): void {
    this.#last = undefined;
  }

  /** Takes the edges anew from the last thumbnail, now that it is known what was in front of the surface. */
  #refreshEdges(wasHidden: (at: Point) => boolean): void {
    const last = this.#last;
    if (!last || last.seconds - this.#refreshedAt < last.waitSeconds) return;
    const isHidden = (at: Point): boolean => isBoxed(last.boxes, at) || wasHidden(at);
    const seen = findEdges(last.thumbnail, (at) => !isHidden(at) && this.#inStill(at));
    const lasting = seen.filter((edge) => this.surface.kind === 'board' || onRim(edge));
    this.#edges = [...lasting, ...this.#edges.filter((edge) => onRim(edge) && isHidden(edge.at))];
    this.#refreshedAt = last.seconds;
  }

  #moveTo(quad: Quad): void {
    this.quad = quad;
    this.thumbnailMap = this.#mapThumbnail();
  }

  #aim(): void {
    this.plane = planeOf(this.quad);
    this.viewMap = mapView({ optics: this.#optics, quad: this.quad, size: this.size });
  }

  /** Moves to where another board of its shape hung, if its ink is there now, and fits better than that board's own. */
  async #tryPlacesOf(others: Follower[], source: Source, edges: Edge[]): Promise<boolean> {
    const ink = edges.filter((edge) => !onRim(edge));
    const twins = others.filter((other) => this.#isTwinOf(other));
    if (twins.length === 0 || ink.length < FEWEST_EDGES) return false;
    const [start, here] = [this.quad, correlateEdges(await this.look(source), ink)];
    for (const other of here < INK_IN_PLACE ? twins : []) {
      this.#moveTo(other.home);
      const { motion } = searchMotion(this.quad, await this.look(source), ink, [OFF_A_LITTLE]);
      this.#moveTo(move(this.quad, motion));
      const there = correlateEdges(await this.#settle(source, await this.look(source), ink), ink);
      const theirs = other.#edges.filter((edge) => !onRim(edge));
      const hasStayed = coverOf(other.home, other.quad) >= AT_REST && theirs.length >= FEWEST_EDGES;
      const rival = hasStayed ? correlateEdges(await other.look(source), theirs) : 0;
      if (there < Math.max(FOUND, here + Math.min(LEAD, (1 - here) / 3), rival)) continue;
      this.#report?.event(`it has slid to where ${other.surface.name} was, with a correlation of ${there.toFixed(2)}`);
      return true;
    }
    this.#moveTo(start);
    return false;
  }

  #isTwinOf({ surface, size }: Follower): boolean {
    const stretch = (size.width * this.size.height) / (size.height * this.size.width);
    const areBoards = surface !== this.surface && surface.kind === 'board' && this.surface.kind === 'board';
    return areBoards && Math.abs(stretch - 1) < 2 * SAME_SHAPE;
  }

  async #search(source: Source, edges: Edge[]): Promise<boolean> {
    const { ranges, reach } = HABITS[this.surface.kind];
    const half = { width: this.#size.width / 2, height: this.#size.height / 2 };
    const [left, top] = [Math.round(reach[0] * half.width), Math.round(reach[1] * half.height)];
    const wide = { picture: await inGrey(source, this.#mapAround(half, left, top)), left, top, ...half };
    const { motion, correlation } = searchMotion(this.quad, wide, edges, ranges);
    // When a projector goes on or off, two sides of its beam fit a corner of the frame, so a screen needs more than half.
    const least = this.surface.kind === 'screen' ? IN_PLACE : FOUND;
    if (correlation < Math.max(least, correlateEdges(wide, edges) + LEAD)) return false;
    this.#report?.event(`it has moved, and is found again with a correlation of ${correlation.toFixed(2)}`);
    this.#moveTo(move(this.quad, motion));
    return true;
  }

  async #settle(source: Source, first: Surround, edges: Edge[]): Promise<Surround> {
    let surround = first;
    for (let round = 0; round < 3; round++) {
      const { motion, pixels } = fitMotion(this.quad, surround, edges);
      if (pixels < HABITS[this.surface.kind].slackPixels) break;
      const [quad, correlation] = [this.quad, correlateEdges(surround, edges)];
      this.#moveTo(move(quad, motion));
      const after = await this.look(source);
      if (correlateEdges(after, edges) < Math.max(FOUND, correlation)) {
        this.#moveTo(quad);
        break;
      }
      surround = after;
    }
    return surround;
  }

  async look(source: Source): Promise<Surround> {
    return { picture: await inGrey(source, this.thumbnailMap), left: this.#margin, top: this.#margin, ...this.#size };
  }

  get #margin(): number {
    return Math.max(4, Math.round(MARGIN * this.#size.height));
  }

  #mapThumbnail(): ViewMap {
    return this.#mapAround(this.#size, this.#margin, this.#margin);
  }

  #mapAround({ width, height }: Size, left: number, top: number): ViewMap {
    const size = { width: Math.round(width) + 2 * left, height: Math.round(height) + 2 * top };
    const end: Point = [(size.width - left) / width, (size.height - top) / height];
    const quad = partOf(this.quad, [-left / width, -top / height, ...end]);
    return cheapened(mapView({ optics: this.#optics, quad, size }));
  }

  /** Where the still ends a thumbnail turns black, and that edge moves with the camera. */
  #inStill(at: Point): boolean {
    const point = this.#optics.toPoint(planeOf(this.quad).toDirection(at));
    const { width, height } = this.#optics.size;
    const rim = (3 * width) / Math.max(this.#size.width, width / 4);
    return point !== undefined && Math.min(point[0], point[1], width - point[0], height - point[1]) > rim;
  }
}
