import { z } from 'zod';
import {
  type Box,
  type Direction,
  opticsOf,
  type Picture,
  type Point,
  type Still,
  scaleBox,
  sizeText,
  type ViewMap,
} from '../../capture/index.js';
import { InputError } from '../../common/index.js';
import type { ChangedParts, SavedState } from '../checkpoint.js';
import type { Trace } from '../explain/trace.js';
import type { Detector } from '../models/detector/detector.js';
import { isBoardState, type StateModel } from '../models/trained-model.js';
import { traceOnSurface } from '../room/blanking.js';
import { Follower } from '../room/follower.js';
import { coverOf, unmirror } from '../room/quads.js';
import { cornersOf, eachCorner, fitsRoom, quadOf, type Room } from '../room/room.js';
import { separateBoards } from '../room/sliding.js';
import { type FollowerState, followerState } from '../room/state.js';
import type { Composition } from '../scenes/composition.js';
import type { SurfaceView, Tracker, Views } from '../tracker.js';
import { ChangeGate, haveBlocksChanged } from './change-gate.js';
import type { DecodedStill } from './decoded-still.js';
import type { Plan } from './decoder.js';
import { isInFront, isNear, isPictured, type Person, placeOn } from './person.js';
import { findProjection } from './projection.js';
import { StageObserver } from './stage-observer.js';

export interface Observation {
  /** With the people. Boards and screens are for the trackers to fill in. */
  composition: Composition;
  /** Both are missing if the still does not show the room: then any view might hold the audience. */
  views?: Views;
  stage?: Picture;
  unusable?: { cause: string; isDamaged: boolean };
}

interface ObserverParts {
  detector: Detector;
  stateModel?: StateModel;
  trackers: readonly Tracker[];
  saved: SavedState;
  trace?: Trace;
}

interface Seen {
  stage: Picture;
  people: Composition['people'];
  surfaces: SurfaceView[];
}

interface Watched {
  follower: Follower;
  gate: ChangeGate;
  /** In its own coordinates: blanked areas; of a board also the screens that are on in front of it, and boards that pass it. */
  covered: Box[];
  /** Of a screen in front of a board: it is rolled up or unlit, so its place shows the board. */
  isOff: boolean;
  isOffStage: boolean;
}

interface InRoom {
  room: Room;
  stage: StageObserver;
  surfaces: Watched[];
  /** What to answer for as long as the stills' blocks stay at these levels. */
  atRest?: { levels?: Uint8Array; seen: Seen };
}

/** The share of a surface that the stage must take in for people in front of it to be found. */
const ON_STAGE = 0.7;

const kindOf = ({ follower }: Watched): string => follower.surface.kind;

const thumbnailMaps = ({ stage, surfaces }: InRoom): ViewMap[] => [
  stage.map,
  ...surfaces.map(({ follower }) => follower.thumbnailMap),
];

/** Looks at each still cheaply first, and closely only at what has changed. */
export class Observer {
  #in?: InRoom;
  readonly #resumed: Record<string, FollowerState>;

  constructor(private readonly parts: ObserverParts) {
    this.#resumed = parts.saved.take('observer', z.record(z.string(), followerState)) ?? {};
  }

  get room(): Room | undefined {
    return this.#in?.room;
  }

  save(): ChangedParts {
    return [['observer', this.#listStates()]];
  }

  /** What will probably be wanted of a still, if the room stays as it is. */
  plan(still: Still): Plan | undefined {
    if (!this.#in || !fitsRoom(still, this.#in.room) || still.skimmed?.isRepeat) return undefined;
    const likely = this.#in.surfaces.filter(({ gate }) => gate.expects(still.seconds));
    return { thumbnails: thumbnailMaps(this.#in), views: likely.map(({ follower }) => follower.viewMap) };
  }

  async observe(decoded: DecodedStill, room: Room): Promise<Observation> {
    const { name: still, seconds } = decoded.still;
    const composition: Composition = { still, seconds, people: [], boards: [], screens: [] };
    const report = this.parts.trace?.about('observe', 'stage');
    this.parts.trace?.enter(decoded.still);
    const inRoom = this.#enter(room);
    const fits = fitsRoom(decoded.still, room);
    try {
      if (!fits)
        throw new InputError(`${still} has ${sizeText(decoded.still)} pixels, and the room ${sizeText(room.size)}`);
      const seen = await this.#lookCheaply(decoded, inRoom);
      if (!seen) report?.event('this is not the room that is known: nothing is taken from the still');
      if (!seen) return { composition };
      const { stage, people, surfaces } = seen;
      return { composition: { ...composition, people }, views: { still, seconds, surfaces }, stage };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      report?.event(`skipped: ${error.message}`);
      return { composition, unusable: { cause: error.message, isDamaged: fits } };
    }
  }

  #listStates(): Record<string, FollowerState> {
    const states = this.#in?.surfaces.map(({ follower }) => [follower.surface.name, follower.state]);
    return states ? Object.fromEntries(states) : this.#resumed;
  }

  #enter(room: Room): InRoom {
    if (this.#in?.room === room) return this.#in;
    const [before, { trace }] = [this.#listStates(), this.parts];
    const optics = opticsOf(room.lens, room.size);
    const surfaces = room.surfaces.map((surface) => ({
      follower: new Follower({
        room,
        surface,
        before: before[surface.name],
        report: trace?.about('observe', surface.name),
      }),
      gate: new ChangeGate(),
      covered: [],
      isOff: false,
      isOffStage: coverOf(quadOf(optics, room.stage), quadOf(optics, surface.corners)) < ON_STAGE,
    }));
    this.#in = { room, stage: new StageObserver(room, trace?.about('observe', 'stage')), surfaces };
    return this.#in;
  }

  async #lookCheaply(decoded: DecodedStill, inRoom: InRoom): Promise<Seen | undefined> {
    const { atRest, surfaces } = inRoom;
    if (atRest && decoded.still.skimmed?.isRepeat) return atRest.seen;
    const levels = await decoded.readBlockLevels(thumbnailMaps(inRoom));
    const isDue = surfaces.some(({ gate }) => gate.expects(decoded.still.seconds));
    if (levels && atRest?.levels && !isDue && !haveBlocksChanged(atRest.levels, levels)) return atRest.seen;
    const seen = await this.#lookClosely(decoded, inRoom);
    const unchanged = seen?.surfaces.map((surface) => ({ ...surface, view: undefined }));
    inRoom.atRest = seen && unchanged && { levels, seen: { ...seen, surfaces: unchanged } };
    return seen;
  }

  async #lookClosely(decoded: DecodedStill, inRoom: InRoom): Promise<Seen | undefined> {
    const { stage, surfaces } = inRoom;
    const followers = surfaces.map(({ follower }) => follower);
    const [thumbnail] = await decoded.dewarp(thumbnailMaps(inRoom));
    const people = await stage.findPeople(thumbnail, this.parts.detector);
    const onSurface = (direction: Direction): boolean => followers.some((follower) => follower.covers(direction));
    if (stage.showsOtherFixtures(onSurface)) {
      const inPlace = await Promise.all(followers.map((follower) => follower.isInPlace(decoded)));
      if (!inPlace.includes(true)) return undefined;
    }
    await this.#findProjections(decoded, inRoom, people);
    const due = await this.#registerChanged(decoded, inRoom, people);
    stage.rememberFixtures(decoded.still.seconds, onSurface);

    const pictures = await decoded.dewarp(due.map(({ viewMap }) => viewMap));
    const views: SurfaceView[] = [];
    for (const watched of surfaces) {
      views.push(await this.#describe(watched, pictures[due.indexOf(watched.follower)], people));
    }
    return { stage: thumbnail, surfaces: views, people: people.flatMap((person) => listPerson(person, inRoom) ?? []) };
  }

  async #findProjections(decoded: DecodedStill, { room, surfaces }: InRoom, people: Person[]): Promise<void> {
    const [boards, screens] = ['board', 'screen'].map((kind) => surfaces.filter((each) => kindOf(each) === kind));
    for (const each of surfaces) each.covered = traceOnSurface(each.follower.plane, room);
    for (const screen of screens) {
      const found = [];
      for (const board of boards) {
        const { quad, plane } = board.follower;
        const seen = { quad, thumbnail: await board.follower.look(decoded), people: placeOn(plane, people) };
        const projection = findProjection(screen.follower.quad, seen);
        if (projection) found.push({ board, ...projection });
      }
      const isOff = found.length > 0 && found.every(({ isOn = !screen.isOff }) => !isOn);
      const report = this.parts.trace?.about('observe', screen.follower.surface.name);
      if (isOff !== screen.isOff) report?.event(isOff ? 'it is off, and the board shows' : 'it is on, over the board');
      screen.isOff = isOff;
      if (!isOff) for (const { board, box } of found) board.covered.push(box);
    }
  }

  /** Gives the surfaces whose view is due, each followed to where it is now. */
  async #registerChanged(decoded: DecodedStill, { surfaces }: InRoom, people: Person[]): Promise<Follower[]> {
    const due: Follower[] = [];
    const followers = surfaces.map(({ follower }) => follower);
    for (const { follower, gate, covered, isOff } of surfaces) {
      const [thumbnail] = await decoded.dewarp([follower.thumbnailMap]);
      if (!gate.isDue(thumbnail, decoded.still.seconds)) continue;
      const wasHidden = (at: Point) =>
        this.parts.trackers.some((tracker) => tracker.hides?.(follower.surface.name, at));
      const boxes = [...placeOn(follower.plane, people), ...covered];
      if (!isOff) await follower.follow(decoded, { boxes, wasHidden, others: followers });
      due.push(follower);
    }
    const boards = surfaces.filter((each) => kindOf(each) === 'board');
    const hidden = separateBoards(boards.map(({ follower }) => follower));
    for (const { follower, covered } of boards.filter(({ follower }) => hidden.has(follower))) {
      covered.push(...(hidden.get(follower) ?? []));
      if (!due.includes(follower)) due.push(follower);
    }
    return due;
  }

  async #describe(
    { follower: { surface, plane, size }, covered, isOff, isOffStage }: Watched,
    view: Picture | undefined,
    people: Person[],
  ): Promise<SurfaceView> {
    const { name, kind, corners } = surface;
    const learnt = view && kind === 'board' ? await this.parts.stateModel?.classify(view) : undefined;
    const boxes = placeOn(plane, people).filter(isInFront);
    const state = learnt && isBoardState(learnt.label) ? learnt.label : undefined;
    const inPixels = (box: Box): Box => scaleBox(box, size.width, size.height);
    const shown = view && isOff ? { ...view, data: new Uint8Array(view.data.length) } : view;
    return {
      name,
      kind,
      corners,
      isOffStage,
      view: shown,
      state,
      people: boxes.map(inPixels),
      covered: covered.map(inPixels),
    };
  }
}

/** Undefined for somebody who is pictured on a slide. */
function listPerson(person: Person, { room, surfaces }: InRoom): Composition['people'][number] | undefined {
  const corners = cornersOf(opticsOf(room.lens, room.size), unmirror(person.quad, room.mirror));
  const places = surfaces.flatMap(({ follower: { surface, plane } }) =>
    placeOn(plane, [person]).map((box) => ({ ...surface, box })),
  );
  if (!corners || places.some(({ kind, box }) => kind === 'screen' && isPictured(box))) return undefined;
  return {
    score: Math.round(100 * person.score) / 100,
    corners: eachCorner(corners, ([x, y]): Point => [Math.round(x), Math.round(y)]),
    near: places.filter(({ box }) => isNear(box)).map(({ name }) => name),
  };
}
