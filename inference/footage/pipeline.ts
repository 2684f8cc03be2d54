import { resize, type Still } from '../../capture/index.js';
import { InputError } from '../../common/index.js';
import { BoardTracker } from '../boards/board-tracker.js';
import { median } from '../image/statistics.js';
import { ChangeGate } from '../observe/change-gate.js';
import type { PipelineOutput } from '../pipeline.js';
import type { Networks } from '../room/survey/networks.js';
import type { Composition } from '../scenes/composition.js';
import { MOMENT_SECONDS } from '../scenes/frames.js';
import { Gate } from '../scenes/gate.js';
import type { Draft, SceneKind } from '../scenes/scene.js';
import { SceneFilter } from '../scenes/scene-filter.js';
import { Warnings } from '../scenes/warnings.js';
import { THUMBNAIL_SIZE } from '../slides/grid.js';
import { SlideTracker } from '../slides/slide-tracker.js';
import type { SurfaceView, Views } from '../tracker.js';
import type { CleanViews } from './clean-view.js';
import { printDocument } from './document-pages.js';
import { FilmedRoom } from './filmed.js';
import type { Damaged, Frame } from './frames.js';
import { printBoard, viewPhotograph } from './photographs.js';
import { Pile } from './pile.js';
import type { Plan } from './plan.js';

export interface FootageParts extends Networks {
  threshold?: number;
}

/** What a computer has shown, in whichever pane. */
const SHARED = 'screen-1';

/** The gate and the filter, as for a device's pages. Nothing here is calibrated. */
function openExit({ detector, text, threshold, trace }: FootageParts) {
  const [warnings, filter, pile] = [new Warnings(), new SceneFilter({ threshold, trace }), new Pile()];
  const gate = new Gate({ detector, text, warnings, trace, isCalibrated: () => false });
  const nothing: PipelineOutput = { compositions: [], scenes: [], warnings: [], skipped: [], isSettled: true };
  return {
    warnings,
    /** For a page that another view may yet replace. It leaves at the end. */
    async setAside(draft: Draft, source: string): Promise<void> {
      for (const repeat of await pile.add(draft, source))
        warnings.note('repeated', { id: repeat.id, spans: repeat.spans });
    },
    async pass(drafts: Draft[], views: Views, composition: Composition): Promise<PipelineOutput> {
      const scenes = await filter.select(await gate.check(drafts, views), composition);
      return { ...nothing, compositions: [composition], scenes };
    },
    skip(cause: string, seconds: number): PipelineOutput {
      warnings.note('skipped', { spans: [[seconds, seconds]] });
      return { ...nothing, skipped: [cause] };
    },
    async finish(drafts: Draft[]): Promise<PipelineOutput> {
      const scenes = await filter.select(await gate.check(drafts));
      for await (const draft of pile.drain()) scenes.push(...(await filter.select(await gate.check([draft]))));
      gate.finish();
      for (const draft of filter.heldBack) warnings.note('below-threshold', draft);
      return { ...nothing, scenes, warnings: warnings.take() };
    },
  };
}

/** Gives a view of the shared screen when it has changed. */
function watchScreen({ views }: Plan) {
  const isAsBefore = (frame: Frame): boolean | undefined =>
    frame.skimmed?.isRepeat || (frame.skimmed?.hasRested && views.get(frame)?.looksAsBefore(frame));
  const toRead = [...views.keys()].filter((frame) => !isAsBefore(frame)).sort((a, b) => b.index - a.index);
  let last: { index: number; clean: CleanViews; gate: ChangeGate } | undefined;
  return async (frame: Frame, clean: CleanViews, isHeld: boolean): Promise<SurfaceView> => {
    const gate = last?.clean === clean && last.index === frame.index - 1 ? last.gate : new ChangeGate();
    const isKnown = gate === last?.gate && isAsBefore(frame);
    last = { index: frame.index, clean, gate };
    while (toRead.length > 0 && toRead[toRead.length - 1].index <= frame.index) toRead.pop();
    const next = toRead.slice(-1).find((other) => views.get(other) === clean);
    const view = isHeld || isKnown ? undefined : await clean.read(frame, next);
    const isDue = view && gate.isDue(resize(view, THUMBNAIL_SIZE), frame.seconds);
    return { name: SHARED, kind: 'screen', view: isDue ? view : undefined, people: [] };
  };
}

/** The way of every frame of a recording that was edited, shared from a screen, or filmed with a moving camera. */
export async function* followFootage(
  plan: Plan,
  damaged: readonly Damaged[],
  parts: FootageParts,
): AsyncGenerator<PipelineOutput> {
  const { trace } = parts;
  const [exit, viewScreen] = [openExit(parts), watchScreen(plan)];
  const trackers = [new BoardTracker({ trace }), new SlideTracker({ trace })];
  const [names, rooms]: [string[], FilmedRoom[]] = [plan.views.size > 0 ? [SHARED] : [], []];
  for (const setUp of plan.setUps) {
    const room = await FilmedRoom.survey(setUp, { ...parts, trackers, names, hasSlides: plan.views.size > 0 });
    if (room) rooms.push(room);
  }
  for (const { cause, seconds } of damaged) yield exit.skip(cause, seconds);
  const frames = plan.shots.flatMap((shot) => shot.frames.map((frame) => ({ frame, shows: shot.shows })));
  const step = median(
    frames.slice(1).map(({ frame }, at) => frame.seconds - frames[at].frame.seconds),
    0,
  );
  const sortOut = async (drafts: Draft[]): Promise<Draft[]> => {
    for (const draft of drafts) if (draft.kind === 'board') await exit.setAside(draft, draft.surface);
    return drafts.filter(({ kind }) => kind === 'slide');
  };

  for (const { frame, shows } of frames) {
    const { name: still, seconds } = frame;
    const [clean, room] = [plan.views.get(frame), rooms.find(({ mosaic }) => mosaic.frames.includes(frame))];
    const document = plan.documents.find(({ sights }) => sights.some((sight) => sight.frame === frame));
    trace?.enter(frame);
    trace
      ?.about('footage', 'shot')
      .event(
        `it shows ${document ? 'a document that scrolls' : plan.zooms.has(frame) ? 'a part of the slide before' : shows}`,
      );
    const seen = await room?.observe(frame);
    const filmed = [
      ...(seen?.surfaces ?? []),
      ...rooms.flatMap((other) => (seen && other === room ? [] : other.lookAway())),
    ];
    const shared = clean ? [await viewScreen(frame, clean, plan.zooms.has(frame))] : [];
    if (!clean && !seen) exit.warnings.note('nothing-shown', { spans: [[seconds, seconds]] });
    if (clean?.listOverlays(frame).length) exit.warnings.note('overlaid', { spans: [[seconds, seconds]] });

    const updates = trackers.map((tracker) =>
      tracker.update({ still, seconds, surfaces: document ? filmed : [...filmed, ...shared] }),
    );
    const composition: Composition = { still, seconds, people: seen?.people ?? [], boards: [], screens: [] };
    Object.assign(composition, ...updates.map(({ shown }) => shown));
    const drafts = await sortOut(updates.flatMap((update) => update.drafts));
    if (document?.sights.at(-1)?.frame === frame) {
      const id = (page: number): string => `document-${plan.documents.indexOf(document) + 1}-${page + 1}`;
      for (const [at, page] of (await printDocument(document, step)).entries())
        drafts.push({ ...page, id: id(at), kind: 'slide', surface: SHARED });
    }
    yield await exit.pass(drafts, { still, seconds, surfaces: [...filmed, ...shared] }, composition);
  }
  yield await exit.finish(await sortOut(trackers.flatMap((tracker) => tracker.finish())));
}

/** The way of photographs that were each taken from another place: every one is a little lecture of its own. */
export async function* followPhotographs(
  stills: AsyncIterable<Still>,
  parts: FootageParts,
): AsyncGenerator<PipelineOutput> {
  const exit = openExit(parts);
  let [pages, taken] = [0, 0];
  for await (const photograph of stills) {
    const { name: still, seconds } = photograph;
    const surfaces = await viewPhotograph(photograph, parts).catch((error: unknown) =>
      error instanceof InputError ? error : Promise.reject(error),
    );
    if (surfaces instanceof InputError) {
      yield exit.skip(surfaces.message, seconds);
      continue;
    }
    const composition: Composition = { still, seconds, people: [], boards: [], screens: [] };
    const before = pages;
    for (const surface of surfaces) {
      const [{ name }, kind]: [SurfaceView, SceneKind] = [surface, surface.kind === 'board' ? 'board' : 'slide'];
      const board = kind === 'board' ? printBoard(surface) : undefined;
      if (board) composition.boards.push({ name, ...board.fullness });
      const slides = new SlideTracker(parts);
      slides.update({ still, seconds, surfaces: [surface] });
      for (const { page, content } of board ? [board] : slides.finish()) {
        const id = `${kind}-${++pages}`;
        await exit.setAside(
          { id, kind, surface: name, page, content, spans: [[seconds, seconds]], stills: [still] },
          still,
        );
      }
    }
    if (pages === before) exit.warnings.note('nothing-shown', { spans: [[seconds, seconds]] });
    const screens = surfaces.filter(({ kind }) => kind === 'screen').slice(0, 1);
    // Whatever their times, two photographs say nothing about movement.
    yield await exit.pass([], { still, seconds: ++taken * MOMENT_SECONDS, surfaces: screens }, composition);
  }
  yield await exit.finish([]);
}
