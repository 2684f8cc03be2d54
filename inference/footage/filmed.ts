import { SavedState } from '../checkpoint.js';
import { DecodedStill } from '../observe/decoded-still.js';
import { Observer } from '../observe/observer.js';
import type { Room, Surface } from '../room/room.js';
import type { Finding } from '../room/survey/findings.js';
import { nameSurface } from '../room/survey/front.js';
import type { Networks } from '../room/survey/networks.js';
import { SOME_LINES } from '../room/survey/sightings.js';
import { roomOf, SURVEY_STILLS, Survey } from '../room/survey/survey.js';
import type { Composition } from '../scenes/composition.js';
import type { SurfaceView, Tracker } from '../tracker.js';
import { type Frame, pickEvenly } from './frames.js';
import { Mosaic } from './mosaic.js';
import type { SetUp } from './set-ups.js';

/**
 * Of the most that any frame shows of a surface. With less, a screen would be half an old slide and half a new one. A
 * board keeps its writing, so any part of it will do.
 */
const IN_SIGHT = { screen: 0.85, board: 0.2 };
/** If so much of a surface comes into sight or leaves it at once, the camera has panned or zoomed. */
const REFRAMED = 0.2;
/** Seconds of film for each look of the survey. */
const LOOK_SECONDS = 6;

interface Parts extends Networks {
  trackers: readonly Tracker[];
  /** The names that other surfaces have. It adds its own. */
  names: string[];
  /** Whether the recording also shows slides directly. */
  hasSlides: boolean;
}

/** Shows a set-up to the observer as if a fixed camera had filmed it. */
export class FilmedRoom {
  #observer?: Observer;
  #shares: number[] = [];
  readonly #mostShown: Map<string, number>;
  /** The screens that the last frame showed, and the boards that any has. */
  readonly #seen = new Set<string>();

  private constructor(
    readonly mosaic: Mosaic,
    private readonly room: Room,
    private readonly parts: Parts,
  ) {
    const findMost = ({ corners }: Surface): number =>
      Math.max(...mosaic.frames.map((frame) => mosaic.measureShown(frame, corners)));
    this.#mostShown = new Map(room.surfaces.map((surface) => [surface.name, findMost(surface)]));
  }

  /** Undefined if the camera has seen neither a board nor a screen from there. */
  static async survey(setUp: SetUp, parts: Parts): Promise<FilmedRoom | undefined> {
    const [mosaic, survey] = [new Mosaic(setUp), new Survey(parts)];
    const { frames } = mosaic;
    if (frames.length < 2) return undefined;
    const looks = Math.ceil((frames[frames.length - 1].seconds - frames[0].seconds) / LOOK_SECONDS);
    for (const frame of pickEvenly(frames, Math.min(SURVEY_STILLS, Math.max(2, looks))))
      await survey.add(await mosaic.advance(frame));
    mosaic.clear();
    const [findings, [first]] = [await survey.conclude(), survey.looks];
    const isWritten = survey.looks.some(({ writing }) => writing.length > 0);
    // Where the slides are cut in, what hangs behind the speaker and never changes is most likely a banner.
    const isCredible = ({ inUse, seen }: Finding): boolean =>
      inUse || !parts.hasSlides || seen.some(({ writing, odds }) => writing.length > SOME_LINES && odds > 0);
    const room = roomOf(first, isWritten ? findings.filter(isCredible) : [], false);
    for (const surface of room.surfaces) {
      surface.name = nameSurface(surface.kind, parts.names);
      parts.names.push(surface.name);
    }
    return room.surfaces.length > 0 ? new FilmedRoom(mosaic, room, parts) : undefined;
  }

  /** For a frame from elsewhere: the boards stay as they are. */
  lookAway(): SurfaceView[] {
    for (const { name, kind } of this.room.surfaces) if (kind === 'screen') this.#seen.delete(name);
    const boards = this.room.surfaces.filter(({ name }) => this.#seen.has(name));
    return boards.map(({ name, kind }) => ({ name, kind, view: undefined, people: [] }));
  }

  async observe(frame: Frame): Promise<{ surfaces: SurfaceView[]; people: Composition['people'] } | undefined> {
    const still = new DecodedStill(await this.mosaic.advance(frame));
    const { surfaces } = this.room;
    const shares = surfaces.map(
      ({ name, corners }) => this.mosaic.measureShown(frame, corners) / (this.#mostShown.get(name) ?? 1),
    );
    const shown = surfaces.filter(
      ({ name, kind }, at) => shares[at] >= IN_SIGHT[kind] || (kind === 'board' && this.#seen.has(name)),
    );
    // What comes into sight needs a view. And the edges that an observer has learnt may be those of an old frame's rim.
    const isReframed = shares.some((share, at) => Math.abs(share - this.#shares[at]) > REFRAMED);
    if (!this.#observer || isReframed || shown.some(({ name }) => !this.#seen.has(name)))
      this.#observer = new Observer({ ...this.parts, saved: new SavedState() });
    this.#shares = shares;
    const { views, composition } = await this.#observer.observe(still, this.room);
    if (frame === this.mosaic.frames.at(-1)) this.mosaic.clear();
    if (!views) return undefined;
    this.#seen.clear();
    for (const { name } of shown) this.#seen.add(name);
    return { surfaces: views.surfaces.filter(({ name }) => this.#seen.has(name)), people: composition.people };
  }
}
