// A notebook without its pictures. The web page shares this file, so it imports nothing.

/** A page number, or for a folder of pictures the file's name without its ending. */
export type DeckPageId = number | string;

export interface NotebookLecture {
  id: string;
  title: string;
  room: string;
  /** ISO 8601, with the hall's offset. */
  startedAt: string;
  course?: string | null;
}

export interface TimedScene {
  id: string;
  kind: 'board' | 'slide';
  from: number;
  to: number;
  spans: readonly (readonly [from: number, to: number])[];
  interest: number;
}

/** What was held back, too far away or skipped. Without times, it is about the whole lecture. */
export interface NotebookWarning {
  code: string;
  message: string;
  from?: number;
  to?: number;
}

/** What the lecture made of one page of the deck. `scenes` and `boards` are scene ids. */
export interface DeckPageUse {
  page: DeckPageId;
  seconds: number;
  revisits: number;
  skipped: boolean;
  scenes: string[];
  boards: string[];
}

/** The `count` scenes of most interest, still in the lecture's order. */
export function topScenes<Scene extends { interest: number }>(scenes: readonly Scene[], count: number): Scene[] {
  const kept = new Set(scenes.toSorted((a, b) => b.interest - a.interest).slice(0, count));
  return scenes.filter((scene) => kept.has(scene));
}
