import { z } from 'zod';
import { type Box, type Corners, decodePicture, encodeJpeg, type Picture, type Point } from '../../capture/index.js';
import { type ChangedParts, SavedState, stored } from '../checkpoint.js';
import type { Trace } from '../explain/trace.js';
import { outlineBox } from '../explain/trace.js';
import type { Detector } from '../models/detector/detector.js';
import type { TextDetector } from '../models/text-detector.js';
import type { Views } from '../tracker.js';
import { findBodiesOnBoard, findBodiesOnSlide } from './bodies.js';
import { Confirmation } from './confirmation.js';
import { type Frame, recordFrame, WHOLE } from './frames.js';
import { growthSchema, trimGrowth } from './growth.js';
import { cover, findWriting, isEmpty, isInkOnPaper, printLines } from './page-content.js';
import { type Draft, draftSchema } from './scene.js';
import type { Warnings } from './warnings.js';

interface GateParts {
  detector: Detector;
  text: TextDetector;
  warnings: Warnings;
  /** Whether the surfaces are those of a person's room file. */
  isCalibrated(): boolean;
  /** The survey's doubt can only make the gate send less: of such a screen, not even the text. */
  isMereGuess?(surface: string): boolean;
  saved?: SavedState;
  trace?: Trace;
}

/**
 * Pixels from top to bottom of a page. Below this a stroke is a fraction of a pixel. A small board's page has twice the
 * size that it has in the still.
 */
const LEAST_HEIGHTS = { board: 300, slide: 110 };
/** Of each screen: about a minute in which somebody moves. */
const FRAMES_KEPT = 32;
/** A false surface may give pages without end. Of each, so many wait in full for it to be confirmed. */
const [PAGES_HELD, HELD_QUALITY] = [24, 95];

// A change to these needs a migration in `checkpoint.ts`.
const heldSchema = z.strictObject({
  draft: draftSchema.extend({ growth: growthSchema.optional() }),
  page: stored.bytes,
  hasText: z.boolean(),
});
const stateSchema = z.strictObject({
  /** The surfaces whose content has shown what they are. */
  confirmed: z.set(z.string()),
  /** Where each surface was when its evidence began. */
  places: z.map(z.string(), stored.corners),
  /** The scenes whose page has left in full. */
  passed: z.set(z.string()),
  /** Whether there is anything to show for the lecture: a page, or a person's word that there are surfaces. */
  hasSurface: z.boolean(),
});

/** No corner has moved by more than a quarter of the diagonal. */
function isSamePlace(a: Corners, b: Corners): boolean {
  const measure = ([x, y]: Point, [toX, toY]: Point): number => Math.hypot(toX - x, toY - y);
  return a.every((corner, i) => measure(corner, b[i]) <= measure(a[0], a[2]) / 4);
}

/**
 * The last check of every page. It believes neither the survey nor the trackers, but only the page and its own record
 * of the views, and in doubt it sends less: a covered region, the text alone, or nothing.
 */
export class Gate {
  readonly #state: z.infer<typeof stateSchema>;
  readonly #held: Map<string, z.infer<typeof heldSchema>>;
  readonly #unsaved = new Set<string>();
  /** The boards on which a live draft has shown writing. That is no word for their pages. */
  readonly #writtenLive = new Set<string>();
  readonly #screens = new Map<string, { frames: Frame[]; isOffStage?: boolean; confirmation?: Confirmation }>();

  constructor(private readonly parts: GateParts) {
    const { saved = new SavedState() } = parts;
    this.#held = saved.takeAll('gate/held/', heldSchema);
    this.#state = saved.take('gate', stateSchema) ?? {
      confirmed: new Set(),
      places: new Map(),
      passed: new Set(),
      hasSurface: false,
    };
  }

  /** `views` are those of the still that brought the drafts. Gives what may leave, with what was waiting for it. */
  async check(drafts: Draft[], views?: Views): Promise<Draft[]> {
    if (views) await this.#watch(views);
    const checked: Draft[] = [];
    for (const { page, crop, ...draft } of drafts) {
      const held = this.#held.get(draft.id);
      if (held && !page) this.#hold(draft.id, { ...held, draft: { ...draft, growth: held.draft.growth } });
      checked.push({ ...draft, page: page && (await this.#checkPage(draft, page, crop)) });
    }
    return [...checked, ...(await this.#release())].map(({ growth, ...draft }) => ({
      ...draft,
      growth: growth && draft.page && trimGrowth(growth, draft.page),
    }));
  }

  /** Covers people in a page that may come to be checked later, and notes nothing. */
  async coverAhead(draft: Draft, page: Picture, crop?: Box): Promise<Picture> {
    const bodies = await this.#findBodies(draft, page, crop);
    return bodies.length > 0 ? cover(page, bodies) : page;
  }

  /** The same check for a board's live draft. It holds none back for later, and notes nothing. */
  async checkLive(surface: string, drafted: Picture): Promise<Picture | undefined> {
    const { detector, text } = this.parts;
    const bodies = await findBodiesOnBoard(drafted, detector);
    const page = bodies.length > 0 ? cover(drafted, bodies) : drafted;
    if (!isInkOnPaper(page)) return undefined;
    if (this.#isConfirmed(surface) || this.#writtenLive.has(surface)) return page;
    if (isEmpty(page) || (await findWriting(page, text)).length === 0) return undefined;
    this.#writtenLive.add(surface);
    return page;
  }

  /** The lecture has ended, and what still waits is given up. */
  finish(): void {
    for (const id of [...this.#held.keys()]) this.#giveUp(id);
    if (!this.#state.hasSurface) this.parts.warnings.note('no-surface');
  }

  save(): ChangedParts {
    const held: ChangedParts = [...this.#unsaved].map((id) => [`gate/held/${id}`, this.#held.get(id)]);
    this.#unsaved.clear();
    return [['gate', this.#state], ...held];
  }

  async #watch({ seconds, surfaces }: Views): Promise<void> {
    this.#state.hasSurface ||= surfaces.length > 0 && this.parts.isCalibrated();
    for (const { name, corners } of surfaces) if (corners) this.#checkPlace(name, corners);
    for (const { name, view, people, isOffStage } of surfaces.filter(({ kind }) => kind === 'screen')) {
      const screen = this.#screens.get(name) ?? { frames: [] };
      screen.isOffStage = isOffStage;
      this.#screens.set(name, screen);
      const [last, seen] = [screen.frames.at(-1), view && { view, frame: recordFrame(view, people, seconds) }];
      if (seen) screen.frames = [...screen.frames, seen.frame].slice(-FRAMES_KEPT);
      else if (last) last.hasStood = true;
      if (this.#state.confirmed.has(name)) continue;
      screen.confirmation ??= new Confirmation(this.parts.text, this.parts.trace?.about('gate', name));
      const reason = await screen.confirmation.watch(seen, seconds);
      if (reason) this.#confirm(name, reason);
    }
  }

  /** A new survey may give an old name to something else, which has yet to prove itself. */
  #checkPlace(surface: string, corners: Corners): void {
    const known = this.#state.places.get(surface);
    if (known && isSamePlace(known, corners)) return;
    this.#state.places.set(surface, corners);
    this.#state.confirmed.delete(surface);
    this.#writtenLive.delete(surface);
    this.#screens.delete(surface);
    for (const [id, { draft }] of this.#held) if (draft.surface === surface) this.#giveUp(id);
  }

  async #checkPage(draft: Draft, drafted: Picture, crop?: Box): Promise<Picture | undefined> {
    const { id, kind, surface } = draft;
    const { text, warnings, trace } = this.parts;
    const report = trace?.about('gate', surface);
    const page = await this.#coverBodies(draft, drafted, crop);
    if (isEmpty(page)) {
      report?.event('the page is dropped: it is empty', id);
      if (page === drafted) warnings.note('empty', draft);
      else if (!this.#isConfirmed(surface)) warnings.note('unconfirmed', draft);
      return undefined;
    }
    const isPhotograph = kind === 'slide' || !isInkOnPaper(page);
    if (this.#isConfirmed(surface) && (kind === 'slide' || !isPhotograph)) return this.#pass(draft, page);
    const lines = kind === 'slide' && this.parts.isMereGuess?.(surface) ? [] : await findWriting(page, text);
    if (!isPhotograph && lines.length > 0) {
      this.#confirm(surface, 'it holds writing');
      return this.#pass(draft, page);
    }
    // The slide's page from a confirmed screen is better than this one's text. But this may show more, so it waits.
    if (kind === 'slide' && this.#state.passed.has(id)) {
      this.#hold(id, { draft, page: await encodeJpeg(page, HELD_QUALITY), hasText: false });
      return undefined;
    }
    report?.event(
      `${lines.length > 0 ? 'only the text passes' : 'the page is held back'}: the surface is in doubt`,
      id,
    );
    if (kind === 'board' && isPhotograph) warnings.note(lines.length > 0 ? 'text-only' : 'unconfirmed', draft);
    else this.#hold(id, { draft, page: await encodeJpeg(page, HELD_QUALITY), hasText: lines.length > 0 });
    this.#state.hasSurface ||= lines.length > 0;
    return lines.length > 0 ? printLines(page, lines) : undefined;
  }

  #findBodies(draft: Draft, page: Picture, crop?: Box): Promise<Box[]> {
    const { detector } = this.parts;
    const { frames = [], isOffStage } = this.#screens.get(draft.surface) ?? {};
    const evidence = { frames, crop, isOffStage, hasShownSlides: this.#state.confirmed.has(draft.surface) };
    return draft.kind === 'slide' ? findBodiesOnSlide(page, evidence, detector) : findBodiesOnBoard(page, detector);
  }

  async #coverBodies(draft: Draft, page: Picture, crop?: Box): Promise<Picture> {
    const { warnings, trace } = this.parts;
    const bodies = await this.#findBodies(draft, page, crop);
    if (bodies.length === 0) return page;
    const report = trace?.about('gate', draft.surface);
    report?.picture(
      'page',
      page,
      bodies.map((box) => ({ kind: 'person', outline: outlineBox(box, WHOLE) })),
    );
    report?.event('a part of the page is covered: somebody may stand there', draft.id);
    if (this.#isConfirmed(draft.surface)) warnings.note('covered', draft);
    return cover(page, bodies);
  }

  #pass(draft: Draft, page: Picture): Picture {
    const { id, kind, surface } = draft;
    this.#hold(id, undefined);
    this.#state.passed.add(id);
    this.#state.hasSurface = true;
    if (page.height < LEAST_HEIGHTS[kind]) this.parts.warnings.note('too-far', draft);
    this.parts.trace?.about('gate', surface).event('the page passes', id);
    return page;
  }

  async #release(): Promise<Draft[]> {
    const released: Draft[] = [];
    for (const { draft, page } of this.#held.values()) {
      if (this.#isConfirmed(draft.surface))
        released.push({ ...draft, page: this.#pass(draft, await decodePicture(page)) });
    }
    return released;
  }

  #isConfirmed(surface: string): boolean {
    return this.parts.isCalibrated() || this.#state.confirmed.has(surface);
  }

  #confirm(surface: string, reason: string): void {
    this.#state.confirmed.add(surface);
    delete this.#screens.get(surface)?.confirmation;
    this.parts.trace?.about('gate', surface).event(`the surface is confirmed: ${reason}`);
  }

  #hold(id: string, held: z.infer<typeof heldSchema> | undefined): void {
    if (held || this.#held.has(id)) this.#unsaved.add(id);
    if (!held) return void this.#held.delete(id);
    this.#held.set(id, held);
    const waiting = [...this.#held.values()].filter(({ draft }) => draft.surface === held.draft.surface);
    if (waiting.length > PAGES_HELD) this.#giveUp(waiting[0].draft.id);
  }

  #giveUp(id: string): void {
    const held = this.#held.get(id);
    if (held) this.parts.warnings.note(held.hasText ? 'text-only' : 'unconfirmed', held.draft);
    this.#hold(id, undefined);
  }
}
