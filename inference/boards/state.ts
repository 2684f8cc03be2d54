import { z } from 'zod';
import { stored } from '../checkpoint.js';

// What is remembered of a board. A change here needs a migration in `checkpoint.ts`.

const { number, bytes: mask, floats: timeOfEachCell, picture } = stored;
const layer = z.strictObject({ ink: picture, strokes: picture });

const pen = z.strictObject({
  /** Positive for chalk, negative for a pen. */
  votes: number.optional(),
  /** How strong its strokes are, once some have been seen. */
  strength: number.optional(),
});

/** When the ink in each cell was first seen, and that which it held before its last change. NaN for none. */
const inkTimes = z.strictObject({ present: timeOfEachCell, erased: timeOfEachCell });

const plate = z.strictObject({ layer, sure: mask, seenAt: timeOfEachCell, inkTimes });

/** Ink that has left the board. `fresh` are those of the cells whose ink no page holds. */
const erased = z.strictObject({ layer: layer.optional(), cells: mask, fresh: mask });

const erasures = z.strictObject({
  /** Nothing has been written since: this may be the start of a wipe. */
  recent: erased,
  /** Written over: corrections, unless they add up to a whole passage. */
  replaced: erased,
  lastAt: number,
  replacedAt: timeOfEachCell,
});

const wipes = z.strictObject({
  erasures,
  /** When each cell last got ink. Minus infinity for what was there when the cell was first seen. */
  writtenAt: timeOfEachCell,
  /** The cells that have got ink since the last wipe's page. In better light, older ink can look like more than it holds. */
  unpaged: mask,
  lastWrittenAt: number,
  lastWipeAt: number,
});

const moment = z.strictObject({
  seconds: number,
  /** The least that counts as a stroke. */
  threshold: number,
  isChalk: z.boolean(),
  /** Those that changed the board, which a page names as its sources. */
  stills: z.array(z.strictObject({ name: z.string(), seconds: number })),
});

const pages = z.strictObject({
  /** How many ids have been given out. */
  count: z.int(),
  recent: z.array(
    z.strictObject({ id: z.string(), writing: picture, from: number, to: number, isStep: z.boolean().optional() }),
  ),
});

const board = z.strictObject({ pen, plate, wipes, moment });

// The pages change seldom and are large, so they are a part of their own.
export const boardPart = z.strictObject({ size: stored.size, value: board });
export const pagesPart = z.strictObject({ size: stored.size, value: pages });

export type PenState = z.infer<typeof pen>;
export type InkTimesState = z.infer<typeof inkTimes>;
export type PlateState = z.infer<typeof plate>;
export type Erased = z.infer<typeof erased>;
export type ErasuresState = z.infer<typeof erasures>;
export type WipesState = z.infer<typeof wipes>;
export type Moment = z.infer<typeof moment>;
export type PagesState = z.infer<typeof pages>;
export type BoardMemory = { board?: z.infer<typeof board>; pages?: PagesState };
