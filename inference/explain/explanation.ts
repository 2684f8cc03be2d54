import type { Point, Size } from '../../capture/index.js';
import type { Scene } from '../scenes/scene.js';
import type { MarkKind, Step } from './trace.js';

/** A picture that has been written to the folder, with the outlines that the page draws over it. */
export interface Figure extends Size {
  name: string;
  file: string;
  outlines: { kind: MarkKind; outline: readonly Point[]; label?: string }[];
}

/** All that one step has said about one subject in one still. */
export interface Entry {
  step: Step;
  subject: string;
  scores: Record<string, number>;
  events: { text: string; scene?: string }[];
  figures: Figure[];
}

export interface StillEntries {
  name: string;
  seconds: number;
  entries: Entry[];
}

export interface Explanation {
  title: string;
  /** In the order of their times. */
  stills: StillEntries[];
  /** The last revision of each. */
  scenes: (Omit<Scene, 'page'> & { file: string })[];
}
