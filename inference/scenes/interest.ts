import { sum } from '../image/statistics.js';
import type { InterestParts, SceneKind, Span } from './scene.js';

const WEIGHTS = { content: 0.25, dwell: 0.35, attention: 0.2, revisits: 0.2 };

/** The amount at which a part reaches one half. Boards stay up longer than slides, and are stood at to be written. */
const HALF_AT = {
  board: { content: 0.08, dwellSeconds: 180, attentionSeconds: 120, revisits: 1 },
  slide: { content: 0.08, dwellSeconds: 60, attentionSeconds: 20, revisits: 1 },
} satisfies Record<SceneKind, unknown>;

/** A marked scene ranks above every scene that was not. */
const MARKED_FLOOR = 0.9;

/** A lecturer who reaches for the button may have moved on by the time it is pressed. */
const MARK_DELAY_SECONDS = 5;

export interface Evidence {
  kind: SceneKind;
  content: number;
  spans: readonly Span[];
  /** When somebody stood at the scene's surface. */
  attended: readonly Span[];
  marks: readonly number[];
}

export function isMarkedAt(spans: readonly Span[], seconds: number): boolean {
  return spans.some(([from, to]) => seconds >= from && seconds <= to + MARK_DELAY_SECONDS);
}

const overlap = (a: Span, b: Span): number => Math.max(0, Math.min(a[1], b[1]) - Math.max(a[0], b[0]));
const rounded = (value: number): number => Math.round(value * 1000) / 1000;
const saturating = (amount: number, half: number): number => rounded(amount / (amount + half));

/** Each part saturates, so that no one of them can outweigh the others. */
export function rateInterest(evidence: Evidence): { interest: number; parts: InterestParts } {
  const { kind, content, spans, attended, marks } = evidence;
  const half = HALF_AT[kind];
  const attendedSeconds = sum(spans.flatMap((shown) => attended.map((stood) => overlap(shown, stood))));
  const parts: InterestParts = {
    content: saturating(content, half.content),
    dwell: saturating(sum(spans.map(([from, to]) => to - from)), half.dwellSeconds),
    attention: saturating(attendedSeconds, half.attentionSeconds),
    revisits: saturating(spans.length - 1, half.revisits),
    marked: marks.some((seconds) => isMarkedAt(spans, seconds)) ? 1 : 0,
  };
  const weighed =
    WEIGHTS.content * parts.content +
    WEIGHTS.dwell * parts.dwell +
    WEIGHTS.attention * parts.attention +
    WEIGHTS.revisits * parts.revisits;
  const interest = parts.marked ? MARKED_FLOOR + (1 - MARKED_FLOOR) * weighed : Math.min(weighed, MARKED_FLOOR);
  return { interest: rounded(interest), parts };
}
