import { z } from 'zod';
import { counted } from '../../common/index.js';
import { type ChangedParts, SavedState, stored } from '../checkpoint.js';
import type { Span } from './scene.js';

/** What the notebook says about all that it lacks. A later one with the same id takes its place. */
export interface Warning {
  id: string;
  /** One of the keys below. A collector may meet the codes of a later release. */
  code: string;
  message: string;
  from?: number;
  to?: number;
}

const CONFIRM = 'If it is one, confirm it with "tafelbild calibrate".';

export const MESSAGES = {
  'no-surface': () =>
    'No surface was found: no board or screen showed writing. "tafelbild calibrate" shows what the camera sees.',
  unconfirmed: (count, surface) =>
    `Held back: ${counted(count, 'page')} from "${surface}", which may be no board or screen. ${CONFIRM}`,
  'text-only': (count, surface) =>
    `Only the text was kept of ${counted(count, 'page')} from "${surface}", which was not seen to change as a screen does. ${CONFIRM}`,
  covered: (count, surface) =>
    `A part of ${counted(count, 'page')} from "${surface}" is covered, because somebody may have stood there.`,
  empty: (count, surface) => `Left out: ${counted(count, 'empty page')} from "${surface}".`,
  'too-far': (count, surface) =>
    `"${surface}" is so small in the picture that its ${counted(count, 'page')} may be illegible: mount the camera nearer.`,
  'below-threshold': (count, surface) =>
    `Left out: ${counted(count, 'page')} from "${surface}" of less interest than the threshold.`,
  skipped: (count) => `Skipped: ${counted(count, 'still')} that could not be used. The log names the cause.`,
  'room-lost': (count) =>
    `Nothing was taken from ${counted(count, 'still')} in which the camera did not show the room.`,
  slowed: (seconds) =>
    `The device was too slow, and took its stills up to ${counted(seconds, 'second')} apart: a slide that was up only briefly may be missing.`,
  'nothing-shown': (count) =>
    `Nothing was taken from ${counted(count, 'still')} without a slide or a board, such as faces alone or a title card.`,
  overlaid: (count) =>
    `Captions or other things that lay over the slides were taken out of ${counted(count, 'still')}.`,
  repeated: (count) => `Left out: ${counted(count, 'page')} that another page shows as well, or more fully.`,
} satisfies Record<string, (count: number, surface: string) => string>;

type WarningCode = keyof typeof MESSAGES;

/** A warning that keeps growing, as when the camera stays covered, goes out this often. */
const REPEAT_SECONDS = 60;

const tallySchema = z.strictObject({
  code: z.custom<WarningCode>((code) => typeof code === 'string' && code in MESSAGES),
  surface: z.string(),
  count: z.int(),
  /** The scenes that are counted already. */
  scenes: z.set(z.string()),
  span: stored.span.optional(),
  givenAt: stored.number,
  hasGrown: z.boolean(),
});

/** Counts what is held back, too far away or skipped: one warning for each cause and surface. */
export class Warnings {
  readonly #tallies: Map<string, z.infer<typeof tallySchema>>;

  constructor(saved = new SavedState()) {
    this.#tallies = saved.take('warnings', z.map(z.string(), tallySchema)) ?? new Map();
  }

  /** `about` is a scene, which counts once however often it is revised, or just the times of a still. */
  note(code: WarningCode, about: { id?: string; surface?: string; spans?: readonly Span[] } = {}): void {
    const { id, surface = '', spans = [] } = about;
    const key = surface ? `${code}-${surface}` : code;
    const fresh = { code, surface, count: 0, scenes: new Set<string>(), givenAt: Number.NEGATIVE_INFINITY };
    const tally = this.#tallies.get(key) ?? { ...fresh, hasGrown: true };
    if (id !== undefined && tally.scenes.has(id)) return;
    if (id !== undefined) tally.scenes.add(id);
    const times = [...spans, tally.span ?? []].flat();
    const span: Span | undefined = times.length > 0 ? [Math.min(...times), Math.max(...times)] : undefined;
    this.#tallies.set(key, { ...tally, count: tally.count + 1, span, hasGrown: true });
  }

  /** Those that are due at this time of the lecture. Without one it has ended, and all are. */
  take(seconds = Number.POSITIVE_INFINITY): Warning[] {
    const due = [...this.#tallies].filter(([, each]) => each.hasGrown && seconds >= each.givenAt + REPEAT_SECONDS);
    return due.map(([id, tally]) => {
      Object.assign(tally, { givenAt: seconds, hasGrown: false });
      const { code, count, surface, span } = tally;
      return { id, code, message: MESSAGES[code](count, surface), ...(span && { from: span[0], to: span[1] }) };
    });
  }

  save(): ChangedParts {
    return this.#tallies.size > 0 ? [['warnings', this.#tallies]] : [];
  }
}
