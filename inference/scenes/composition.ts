import type { Corners } from '../../capture/index.js';

export const BOARD_STATES = ['empty', 'partial', 'full'] as const;
export type BoardState = (typeof BOARD_STATES)[number];

/** What one still shows, in numbers only. Corners are in the still's pixels. */
export interface Composition {
  still: string;
  seconds: number;
  /** `near` names the surfaces that the person stands at. */
  people: { score: number; corners: Corners; near: string[] }[];
  /** `ink` is the share of the board that is written on. */
  boards: { name: string; state: BoardState; ink: number }[];
  /** `slide` is the id of the scene on show, or null for a dark, blank or changing screen. */
  screens: { name: string; slide: string | null }[];
}
