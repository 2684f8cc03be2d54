// What the device and the phone say to each other. Places are shares of a picture as the phone shows it, unmirrored.

export type Place = readonly [x: number, y: number];
export type Places = readonly [Place, Place, Place, Place];

export type ShapeKind = 'board' | 'screen' | 'blanked';

export interface Verdict {
  tone: 'good' | 'warning' | 'danger' | 'plain';
  label: string;
  /** With what to do about it. */
  text: string;
}

/** A surface, or an area that is never looked at. */
export interface ShapeState {
  id: number;
  kind: ShapeKind;
  name: string;
  /** Changes whenever its corners do. */
  revision: number;
  /** Its sides in the live picture, where they bend with the lens and break at a seam. */
  outline: Place[][];
  legibility?: Verdict;
}

/** A flat picture of a shape and what lies around it, and the shape's corners in that picture. */
export interface Framing {
  /** Where it looks. The phone only hands this back. */
  window: string;
  corners: Places;
}

export interface PageState {
  hall: string;
  secondsLeft: number;
  /** Until then nothing else is told. */
  needsPress: boolean;
  /** Counts the stills. */
  frame: number;
  problem?: string;
  isSurveying: boolean;
  room?: { lens: string; mirror: boolean; isConfirmed: boolean; revision: number; shapes: ShapeState[] };
  gpio: { isWorking: boolean; text: string; isListening: boolean; heard?: string };
}

/** Width over height. */
export const WINDOW_ASPECT = 4 / 3;
