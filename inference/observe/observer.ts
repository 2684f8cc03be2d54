import {
  type Box,
  type Direction,
  type Optics,
  opticsOf,
  type Picture,
  type Point,
  type ViewMap,
} from '../../capture/index.js';
import type { Detector } from '../models/detector/detector.js';
import { cornersOf, eachCorner, type Room, type SurfaceKind } from '../room/room.js';
import type { Composition } from '../scenes/composition.js';
import { areAlike } from './difference.js';
import { type Figure, unmirrored } from './figure.js';
import type { Look, Plan } from './look.js';
import { StageWatch } from './stage-watch.js';
import { SurfaceWatch, type WatchState } from './surface-watch.js';

export interface SurfaceSight {
  name: string;
  kind: SurfaceKind;
  /** Undefined if it has not changed. */
  view: Picture | undefined;
  /** In the view's pixels, and not cut to it. */
  people: Box[];
}

export interface Observation {
  stage: Picture;
  people: Composition['people'];
  surfaces: SurfaceSight[];
}

export type ObserverState = Record<string, WatchState>;

export interface ObserverParts {
  room: Room;
  detector: Detector;
  /** Whether a surface's tracker found somebody at this point of its last view. */
  hides(surface: string, at: Point): boolean;
  before?: ObserverState;
}

/** Looks at the stills of one room: cheaply first, and closely only at what has changed. */
export class Observer {
  readonly #optics: Optics;
  readonly #stage: StageWatch;
  readonly #watches: SurfaceWatch[];
  /** What to answer for as long as the stills' blocks stay at these levels. */
  #atRest: { levels: Uint8Array; observation: Observation } | undefined;

  constructor(private readonly parts: ObserverParts) {
    const { room, before } = parts;
    this.#optics = opticsOf(room.lens, room.size);
    this.#stage = new StageWatch(room);
    this.#watches = room.surfaces.map((surface) => new SurfaceWatch(room, surface, before?.[surface.name]));
  }

  get room(): Room {
    return this.parts.room;
  }

  get state(): ObserverState {
    return Object.fromEntries(this.#watches.map(({ surface, state }) => [surface.name, state]));
  }

  planFor(seconds: number): Plan {
    const likely = this.#watches.filter(({ attention }) => attention.expects(seconds));
    return { glances: this.#glanceMaps, views: likely.map(({ map }) => map) };
  }

  get #glanceMaps(): ViewMap[] {
    return [this.#stage.map, ...this.#watches.map(({ follower }) => follower.glanceMap)];
  }

  /** Undefined if the still does not show the room: then any view might hold the audience, so none is given. */
  async observe(look: Look): Promise<Observation | undefined> {
    const levels = await look.blockLevels(this.#glanceMaps);
    const isDue = this.#watches.some(({ attention }) => attention.expects(look.still.seconds));
    if (levels && this.#atRest && !isDue && areAlike(levels, this.#atRest.levels)) return this.#atRest.observation;
    const seen = await this.#decodeAndObserve(look);
    const unchanged = seen && { ...seen, surfaces: seen.surfaces.map((surface) => ({ ...surface, view: undefined })) };
    this.#atRest = levels && unchanged && { levels, observation: unchanged };
    return seen;
  }

  async #decodeAndObserve(look: Look): Promise<Observation | undefined> {
    const { detector, hides } = this.parts;
    const [stage] = await look.through(this.#glanceMaps);
    await this.#stage.glance(stage, detector);
    const onSurface = (direction: Direction): boolean => this.#watches.some((watch) => watch.covers(direction));
    if (this.#stage.looksElsewhere(onSurface)) {
      const inPlace = await Promise.all(this.#watches.map((watch) => watch.isInPlace(look)));
      if (!inPlace.includes(true)) return undefined;
    }

    const { figures } = this.#stage;
    const due: SurfaceWatch[] = [];
    for (const watch of this.#watches) {
      if (await watch.glance(look, figures, (at) => hides(watch.surface.name, at))) due.push(watch);
    }
    for (const watch of due) for (const other of due) watch.giveWayTo(other);

    this.#stage.remember(look.still.seconds, onSurface);

    const views = await look.through(due.map(({ map }) => map));
    const surfaces = this.#watches.map((watch) => ({
      name: watch.surface.name,
      kind: watch.surface.kind,
      view: views[due.indexOf(watch)],
      people: watch.peopleIn(figures),
    }));
    return { stage, surfaces, people: figures.flatMap((figure) => this.#personOf(figure) ?? []) };
  }

  #personOf(figure: Figure): Composition['people'][number] | undefined {
    const corners = cornersOf(this.#optics, unmirrored(figure.quad, this.room.mirror));
    if (!corners || this.#watches.some((watch) => watch.pictures(figure))) return undefined;
    return {
      score: Math.round(100 * figure.score) / 100,
      corners: eachCorner(corners, ([x, y]): Point => [Math.round(x), Math.round(y)]),
      near: this.#watches.filter((watch) => watch.isNear(figure)).map(({ surface }) => surface.name),
    };
  }
}
