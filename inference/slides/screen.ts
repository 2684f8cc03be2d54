import type { Report } from '../explain/trace.js';
import type { Mask } from '../image/mask.js';
import { count, intersect, subtract, unite } from '../image/mask.js';
import type { SurfaceView, Views } from '../tracker.js';
import type { Aligned } from './alignment.js';
import { AFTER_A_SHIFT, align } from './alignment.js';
import { findAlteration, isOtherSlide } from './alteration.js';
import { lookClosely } from './close-up.js';
import { compare, isBlend, isFadingFrom, listChanges } from './difference.js';
import { isDefocused } from './focus.js';
import { GRID, NO_CELLS } from './grid.js';
import { PeopleSigns } from './people.js';
import { SlidePlate } from './plate.js';
import type { Reading } from './reading.js';
import { isBlank, readScreen, SPARSE_SECONDS, withVideo } from './reading.js';
import type { Showing } from './showing.js';
import { CLEARER_GAIN, renew, replacePlate, takeIn } from './showing.js';
import { findMovingPictures, VideoRegion } from './video-region.js';

/** Shorter than this, the lecturer was only paging past the slide. */
const MIN_SLIDE_SECONDS = 3;
/** A video often holds a shot for a few seconds. One that is held this long was paused to be talked about. */
const MIN_PAUSED_SECONDS = 12;
/** Nobody pages through slides for this long: it is a video. It gets a page now, and ever more seldom after that. */
const FIRST_VIDEO_PAGE_SECONDS = 16;
const VIDEO_PAGE_GROWTH = 4;
/** Pictures that follow each other faster than this are the shots of a video. */
const MAX_SHOT_SECONDS = 8;
/** A picture that has changed in this many stills without a rest is moving. */
const MOVING_STILLS = 3;

/** Follows one screen. A change is believed once a second still confirms it, or when stills come too seldom for that. */
export class Screen {
  showing?: Showing;
  /** Whether the showing was there in the last still. */
  isSteady = false;
  readonly #signs = new PeopleSigns();
  readonly #video = new VideoRegion();
  #last?: Reading;
  /** The last reading, if it showed something new. */
  #pending?: Reading;
  #unrest?: { since: number; last: number; stills: number; nextPageAfter: number };
  #left: Showing[] = [];

  constructor(
    readonly name: string,
    private readonly report?: Report,
  ) {}

  /** `step` is the time between stills. Returns the showings that have ended. */
  update(input: Omit<Views, 'surfaces'> & Pick<SurfaceView, 'view' | 'people'>, step: number): Showing[] {
    const view = input.view ?? this.#last?.view;
    if (!view) return [];
    const reading = readScreen({ ...input, view }, this.#last, { signs: this.#signs, video: this.#video });
    if (input.view) {
      this.report?.picture('view', view, [
        { kind: 'doubtful', grid: GRID, cells: subtract(unite(reading.doubtful, reading.playing), reading.hidden) },
        { kind: 'hidden', grid: GRID, cells: reading.hidden },
      ]);
    }
    const pending = this.#pending;
    this.#pending = undefined;
    this.#last = reading;
    this.isSteady = true;
    if (pending) this.#settle(pending, reading, step);
    else if (!this.#goesOn(reading, step)) this.#doubt(reading, step);
    return this.#left.splice(0);
  }

  /** `isCutShort` if the end of the lecture took the last slide away, and not the lecturer: then any time counts. */
  finish(step: number, { isCutShort = true } = {}): Showing[] {
    if (this.#pending && !this.#unrest) this.#believe(this.#pending, step, isCutShort ? 0 : MIN_SLIDE_SECONDS);
    this.#pending = undefined;
    this.#leave();
    return this.#left.splice(0);
  }

  /** Extends the showing, if the reading shows just the same. */
  #goesOn(reading: Reading, step: number): boolean {
    const { showing } = this;
    if (!showing) return isBlank(reading);
    const { plate } = showing;
    const aligned = plate.compareWith(reading.thumbnail);
    const { verdict, kept, lost, gained, gain } = aligned.difference;
    this.report?.scores({ kept: count(kept), lost: count(lost), gained: count(gained), gain });
    if (isDefocused(reading, plate)) this.report?.event('the still is out of focus');
    else if (isDefocused(plate, reading)) replacePlate(showing, reading, aligned);
    else if (verdict !== 'same') {
      this.report?.picture('plate', plate.picture, [
        { kind: 'gained', grid: GRID, cells: gained },
        { kind: 'lost', grid: GRID, cells: lost },
      ]);
      return false;
    } else if (count(kept) === 0 && isBlank(reading) && !reading.hidden.includes(1)) return false;
    else {
      const alteration = plate.watch.update(plate.standing, reading, aligned);
      const since = step >= SPARSE_SECONDS ? reading : alteration?.since;
      if (alteration && since) {
        showing.to = Math.min(showing.to, since.seconds - step / 2);
        this.#beginAltered(since, step, alteration.of);
        return since === reading || this.#goesOn(reading, step);
      }
      if (!alteration) takeIn(showing, reading, aligned);
    }
    showing.to = reading.seconds + step / 2;
    if (this.#unrest && reading.seconds - this.#unrest.last >= (reading.background.pictorial ? MIN_PAUSED_SECONDS : 0))
      this.#unrest = undefined;
    return true;
  }

  #doubt(reading: Reading, step: number): void {
    if (step >= SPARSE_SECONDS) this.#believe(reading, step);
    else [this.#pending, this.isSteady] = [reading, false];
  }

  /** Decides what the pending reading was, now that the next one is there. */
  #settle(pending: Reading, reading: Reading, step: number): void {
    const { difference } = align(pending.thumbnail, reading.thumbnail, AFTER_A_SHIFT);
    const before = this.showing?.plate.thumbnail;
    const isFading = before && isFadingFrom(before, pending.thumbnail, reading.thumbnail);
    if (isDefocused(pending, reading)) {
      if (!this.#goesOn(reading, step)) this.#believe({ ...reading, seconds: pending.seconds }, step);
      if (this.showing) this.showing.to = reading.seconds + step / 2;
      return;
    }
    if ((difference.verdict === 'same' && !isFading) || isDefocused(reading, pending)) {
      this.#believe(pending, step);
      if (!this.#goesOn(reading, step)) this.#believe(reading, step);
      return;
    }
    if (step < SPARSE_SECONDS && this.#playsOn(pending, reading, listChanges(difference), step)) return;
    if (step < SPARSE_SECONDS && this.#goesOn(reading, step)) return;
    if (step >= SPARSE_SECONDS || this.#countsAlone(pending, reading, step)) {
      this.#believe(pending, step);
      if (this.#goesOn(reading, step)) return;
    }
    if (step < SPARSE_SECONDS) this.#noteUnrest(pending, reading, step);
    this.#doubt(reading, step);
  }

  /** Whether all that moves is a picture within a slide that stands. If so, that slide is on show. */
  #playsOn(pending: Reading, reading: Reading, moved: Mask, step: number): boolean {
    const video = findMovingPictures(moved, [pending.background, reading.background]);
    if (reading.background.pictorial || !video.includes(1)) return false;
    const around = compare(pending.thumbnail, reading.thumbnail, video);
    if (around.verdict !== 'same' || !around.kept.includes(1)) return false;
    const isFading = !around.even || Math.max(around.gain, 1 / around.gain) > CLEARER_GAIN;
    if (isFading) return false;
    this.report?.event('a picture moves within a slide that stands');
    this.#video.start(video, reading.seconds);
    const isKnown = this.showing && compare(this.showing.plate.thumbnail, reading.thumbnail, video).verdict === 'same';
    if (!isKnown) this.#believe(withVideo(pending, video), step);
    if (this.showing) this.showing.to = reading.seconds + step / 2;
    return true;
  }

  /** Whether something seen in a single still was a slide, or the last step of a build, and not a fade or a video. */
  #countsAlone(pending: Reading, next: Reading, step: number): boolean {
    if (isBlend(this.showing?.plate.thumbnail, pending.thumbnail, next.thumbnail)) return false;
    if (step >= MIN_SLIDE_SECONDS)
      return !(pending.background.pictorial && (this.#unrest || next.background.pictorial));
    return (
      !!this.showing && !this.#unrest && compare(this.showing.plate.thumbnail, pending.thumbnail).verdict === 'more'
    );
  }

  #noteUnrest(pending: Reading, reading: Reading, step: number): void {
    if (this.showing && this.showing.to > pending.seconds) return;
    if (this.#isVideoDue(pending.seconds, reading)) this.#begin(reading, step, { minSeconds: 0, isVideo: true });
    if (this.showing?.isVideo) this.showing.to = reading.seconds + step / 2;
  }

  /** Counts one more change without a rest, and says whether the video that this is should get a page now. */
  #isVideoDue(since: number, reading: Reading): boolean {
    this.#unrest ??= { since, last: 0, stills: 1, nextPageAfter: FIRST_VIDEO_PAGE_SECONDS };
    const unrest = this.#unrest;
    unrest.last = reading.seconds;
    unrest.stills++;
    if (reading.seconds - unrest.since < unrest.nextPageAfter || isBlank(reading)) return false;
    unrest.nextPageAfter *= VIDEO_PAGE_GROWTH;
    return true;
  }

  #believe(reading: Reading, step: number, minSeconds = MIN_SLIDE_SECONDS): void {
    const { showing } = this;
    if (isBlank(reading)) {
      if (showing) this.report?.event('the screen is blank, or says that it has no signal');
      if (
        count(intersect(showing?.plate.thumbnail.inked ?? NO_CELLS, reading.hidden)) === 0 ||
        !this.#goesOn(reading, step)
      )
        this.#leave();
      return;
    }
    const relation = showing && align(showing.plate.thumbnail, reading.thumbnail, AFTER_A_SHIFT);
    const isStep = showing && relation && isFurtherStep(relation);
    const alteration = isStep && findAlteration(showing.plate.standing, lookClosely(reading), relation);
    if (alteration && isOtherSlide(alteration)) {
      this.#beginAltered(reading, step, alteration.of);
      return;
    }
    if (isStep) {
      this.report?.event(relation.difference.verdict === 'more' ? 'the slide builds up' : 'the same slide, shifted');
      replacePlate(showing, reading, relation);
      showing.to = reading.seconds + step / 2;
      if (relation.difference.verdict === 'more') renew(showing, reading);
      return;
    }
    const isCut =
      reading.background.pictorial && showing?.plate.isPictorial && showing.to - showing.from < MAX_SHOT_SECONDS;
    if (isCut && step < SPARSE_SECONDS && this.#isVideoDue(showing.from, reading)) {
      this.#begin(reading, step, { minSeconds: 0, isVideo: true });
      return;
    }
    const isShot = reading.background.pictorial && (this.#unrest?.stills ?? 0) >= MOVING_STILLS;
    this.#begin(reading, step, { minSeconds: isShot ? MIN_PAUSED_SECONDS : minSeconds, isVideo: false });
  }

  #begin(reading: Reading, step: number, kind: Pick<Showing, 'minSeconds' | 'isVideo' | 'isAltered'>): void {
    this.#leave();
    const { seconds } = reading;
    this.report?.event(
      `${kind.isVideo ? 'a frame stands for a video' : 'something new is on show'}, from ${reading.still}`,
    );
    const plate = new SlidePlate(reading);
    this.showing = {
      screen: this.name,
      from: seconds,
      to: seconds + step / 2,
      plate,
      changedAt: seconds,
      version: 0,
      ...kind,
    };
  }

  #beginAltered(reading: Reading, step: number, changed: string): void {
    this.report?.event(`${changed} has changed`);
    this.#begin(reading, step, { minSeconds: MIN_SLIDE_SECONDS, isVideo: false, isAltered: true });
  }

  #leave(): void {
    if (this.showing) this.#left.push(this.showing);
    this.showing = undefined;
  }
}

function isFurtherStep({ difference: { verdict, kept } }: Aligned): boolean {
  return (verdict === 'same' || verdict === 'more') && kept.includes(1);
}
