import type { Still } from '../capture/index.js';
import { type Checkpoint, packCheckpoint, type SavedState } from './checkpoint.js';
import type { Decoder } from './observe/decoder.js';
import type { Observer } from './observe/observer.js';
import type { Blanker } from './room/blanking.js';
import type { Room } from './room/room.js';
import type { Stills } from './room/survey/survey.js';
import type { Placed, Surveyor } from './room/surveyor.js';
import type { Composition } from './scenes/composition.js';
import type { Gate } from './scenes/gate.js';
import type { LiveDraft, LiveDrafts } from './scenes/live-drafts.js';
import type { Reserve } from './scenes/reserve.js';
import type { Scene } from './scenes/scene.js';
import type { SceneFilter } from './scenes/scene-filter.js';
import type { Warning, Warnings } from './scenes/warnings.js';
import type { Tracker } from './tracker.js';

export interface PipelineParts {
  /** `room/`: paints over the areas that are never looked at, before anything else sees the still. */
  blanker: Blanker;
  /** `observe/`: decodes ahead on other cores. */
  decoder: Decoder;
  /** `room/`: where the boards and screens are. Stills wait there until that is known. */
  surveyor: Surveyor;
  /** `observe/`: where people are, and a view of each surface that has changed. */
  observer: Observer;
  /** `boards/` drafts a page at a wipe (`wipes.ts`), and `slides/` when the slide changes (`screen.ts`). */
  trackers: Tracker[];
  /** `scenes/`: checks every page before it leaves. */
  gate: Gate;
  /** `scenes/`: keeps a page of a slide that has not gone out yet, against a power cut. */
  reserve: Reserve;
  /** `scenes/`: rates each scene's interest, and lets the interesting ones through. */
  filter: SceneFilter;
  /** `scenes/`: counts what was held back or skipped. */
  warnings: Warnings;
  /** `scenes/`: shows the boards between their pages, through the same gate. It works only when asked. */
  live: LiveDrafts;
  saved: SavedState;
}

/** What some stills have brought. They need not be the latest: stills wait until the room is known. */
export interface PipelineOutput {
  compositions: Composition[];
  scenes: Scene[];
  warnings: Warning[];
  /** For each still that was of no use, a line that names it and the cause. */
  skipped: string[];
  /** False while a slide is too new for a checkpoint to hold it. */
  isSettled: boolean;
  /** Whether a power cut would lose a slide that a checkpoint now would keep. */
  isAtRisk?: boolean;
  /** Given when it has changed. */
  room?: Room;
}

/** The way of every still of one lecture, for `run` and for the daemon alike. One call at a time. */
export function connectPipeline(parts: PipelineParts) {
  const { blanker, surveyor, decoder, observer, trackers, gate, reserve, filter, warnings, live, saved } = parts;

  async function* place(stills: Still[], { isLast = false } = {}): AsyncGenerator<Placed> {
    for (const still of stills) yield* surveyor.place(still);
    if (isLast) yield* surveyor.flush();
  }

  async function process(stills: AsyncIterable<Placed>): Promise<PipelineOutput> {
    const output: PipelineOutput = { compositions: [], scenes: [], warnings: [], skipped: [], isSettled: true };
    for await (const { still, room } of blanker.follow(stills)) {
      if (room !== observer.room) output.room = room;
      const { views, composition, stage, unusable } = await observer.observe(decoder.open(still), room);
      const { seconds } = composition;
      surveyor.review(seconds, { stage, isDamaged: unusable?.isDamaged });
      if (unusable) output.skipped.push(unusable.cause);
      else output.compositions.push(composition);

      if (views) {
        const updates = trackers.map((tracker) => tracker.update(views));
        Object.assign(composition, ...updates.map(({ shown }) => shown));
        const drafts = [...(await reserve.take()), ...updates.flatMap((update) => update.drafts)];
        output.scenes.push(...(await filter.select(await gate.check(drafts, views), composition)));
      } else warnings.note(unusable ? 'skipped' : 'room-lost', { spans: [[seconds, seconds]] });
      output.warnings.push(...warnings.take(seconds));
    }
    return { ...output, isSettled: trackers.every(({ isSettled }) => isSettled), isAtRisk: reserve.isBehind };
  }

  async function finish(): Promise<PipelineOutput> {
    const output = await process(place(decoder.drain(), { isLast: true }));
    const drafts = [...(await reserve.take()), ...trackers.flatMap((tracker) => tracker.finish())];
    output.scenes.push(...(await filter.select(await gate.check(drafts))));
    gate.finish();
    for (const draft of filter.heldBack) warnings.note('below-threshold', draft);
    return { ...output, warnings: [...output.warnings, ...warnings.take()], isSettled: true };
  }

  return {
    /** Shows it stills from all over a recording, so that the room is known from the start. */
    preview: (samples: Stills): Promise<void> => surveyor.preview(blanker.blankAll(samples)),
    next: (still: Still): Promise<PipelineOutput> => process(place(decoder.push(blanker.blank(still)))),
    finish,
    /** The lecturer has marked this moment. The scenes that it touches come with the next output. */
    mark: async (seconds: number): Promise<void> => filter.mark(seconds),
    /** What has changed on the boards since the versions that are `shown`. It changes no scene. */
    draftLive: (shown: ReadonlyMap<string, string>): Promise<LiveDraft[]> => live.draft(shown),
    /** The parts that have changed since the last call. */
    checkpoint: async (): Promise<Checkpoint> =>
      packCheckpoint([
        ...(await reserve.save()),
        ...[saved, surveyor, observer, ...trackers, gate, filter, warnings].flatMap((part) => part.save()),
      ]),
  };
}
