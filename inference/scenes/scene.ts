import { z } from 'zod';
import type { Box, Picture } from '../../capture/index.js';
import { stored } from '../checkpoint.js';
import type { Growth } from './growth.js';

export type SceneKind = 'board' | 'slide';

/** Seconds from the lecture's first still. */
export type Span = readonly [from: number, to: number];

/** A scene as a tracker hands it over, before the gate and the filter. A later draft with the same id replaces it. */
export interface Draft {
  id: string;
  kind: SceneKind;
  surface: string;
  /** Left out when only the times have changed since the last draft with this id. */
  page?: Picture;
  /** Comes with a page that was cut from the view: which part of it, in shares from 0 to 1. */
  crop?: Box;
  /** Comes with a board's page, unless all of it was seen at once. */
  growth?: Growth;
  /** When it was on show: one span, and one more for each revisit. */
  spans: Span[];
  /** The stills that the page was built from. */
  stills: string[];
  /** The share of the page that holds something new, from 0 to 1. */
  content: number;
}

/** A draft as it is saved, without its page. A change needs a migration in `checkpoint.ts`. */
export const draftSchema = z.strictObject({
  id: z.string(),
  kind: z.enum(['board', 'slide']),
  surface: z.string(),
  spans: z.array(stored.span),
  stills: z.array(z.string()),
  content: stored.number,
});

/** Each from 0 to 1. */
export interface InterestParts {
  content: number;
  dwell: number;
  attention: number;
  revisits: number;
  marked: number;
}

/** One board before it was wiped, or one slide. A higher revision replaces the scene with the same id. */
export interface Scene extends Omit<Draft, 'page' | 'crop' | 'content'> {
  revision: number;
  /** JPEG. */
  page: Uint8Array;
  from: number;
  to: number;
  interest: number;
  parts: InterestParts;
}
