import type { Box, Corners, Picture, Point } from '../capture/index.js';
import type { ChangedParts } from './checkpoint.js';
import type { SurfaceKind } from './room/room.js';
import type { BoardState, Composition } from './scenes/composition.js';
import type { Draft } from './scenes/scene.js';

/** One surface in one still, registered and seen square on. */
export interface SurfaceView {
  name: string;
  kind: SurfaceKind;
  /** Where the room has it, in the still's pixels. */
  corners?: Corners;
  /** Undefined if it has not changed. */
  view: Picture | undefined;
  /** In the view's pixels, and not cut to it: a box that lies within a screen may be someone pictured on the slide. */
  people: readonly Box[];
  /** Then nobody looks for people there, and `people` says nothing. */
  isOffStage?: boolean;
  /** Of a board, in the view's pixels: where a screen or another board hangs in front of it, or slides are projected on it. */
  covered?: readonly Box[];
  /** What a model that was trained for this hall calls the board in this view. */
  state?: BoardState;
}

export interface Views {
  still: string;
  seconds: number;
  surfaces: readonly SurfaceView[];
}

/**
 * Follows all surfaces of one kind through a lecture, and does no I/O. The views come registered (`room/follower.ts`).
 * A tracker masks what is in front, takes out the light and updates its plate (`image/foreground.ts`, `illumination.ts`
 * and `plate.ts`). Events and pages are its own.
 */
export interface Tracker {
  /** `shown` is its part of the still's composition. */
  update(views: Views): { drafts: Draft[]; shown: Partial<Pick<Composition, 'boards' | 'screens'>> };
  finish(): Draft[];
  save(): ChangedParts;
  /** False while something is on show that `save` would leave out. */
  readonly isSettled: boolean;
  /** What would get a page if the lecture ended now, and has had none yet. The key changes with its content. */
  listUnsent?(): { key: string; print(): Draft & { page: Picture } }[];
  /** The surfaces that can be shown live, as they are now. The key changes with the plate. */
  listLive?(): { surface: string; key: string; print(): Picture }[];
  /** Whether somebody was at this point of a surface in its last view. Registration then does not go by it. */
  hides?(surface: string, at: Point): boolean;
}
