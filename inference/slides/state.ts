import { z } from 'zod';
import { stored } from '../checkpoint.js';

// What is remembered of the slides. A change here needs a migration in `checkpoint.ts`.

const { number } = stored;

/** Enough to recognise a slide by, in some ten kilobytes. */
const signature = z.strictObject({
  /** The thumbnail's detail near its ink, coarsely rounded and deflated, and then its unknown cells. */
  packed: stored.bytes,
  noise: number,
  /** The count of inked cells. */
  ink: number,
  /** One number a cell, for finding the slides that are worth unpacking. */
  sketch: stored.signedBytes,
  /** Its detail is packed in the same way, and takes some thirty kilobytes more. */
  closeUp: z.strictObject({ packed: stored.bytes, colours: stored.bytes }).optional(),
});

/** A slide's fullest state on each screen that has shown it. They are large and seldom change, so a part of their own. */
export const signaturesPart = z.map(z.string(), signature);

/** A slide that has been shown. Its page is not kept. */
export const slidePart = z.strictObject({
  id: z.string(),
  /** The screen that its page was taken from. */
  surface: z.string(),
  /** The count of inked cells in the first step of its build. */
  firstInk: number,
  /** The showings that have ended. */
  spans: z.array(stored.span),
  /** Missing until a page has been handed over. */
  page: z.strictObject({ stills: z.array(z.string()), content: number, unseen: number, clarity: number }).optional(),
});

export const trackerPart = z.strictObject({
  /** How many ids have been given out. */
  count: z.int(),
  /** For each screen, the background colours of its last slides. */
  papers: z.map(z.string(), z.array(stored.triple)),
});

export type Signature = z.infer<typeof signature>;
export type Slide = z.infer<typeof slidePart> & { signatures: z.infer<typeof signaturesPart> };
