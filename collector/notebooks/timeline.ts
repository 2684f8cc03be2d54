import type { Language } from '../languages/language.js';
import { timeOf } from './captions.js';
import type { TimedScene } from './outline.js';

/** One showing of a scene. `left` and `width` are shares of the lecture, and `height` of its highest interest. */
export interface Bar<Scene> {
  scene: Scene;
  /** The scene's place in the notebook, from 1. */
  number: number;
  left: number;
  width: number;
  height: number;
}

export interface Timeline<Scene> {
  lanes: { kind: TimedScene['kind']; label: string; bars: Bar<Scene>[] }[];
  ticks: { left: number; label: string }[];
}

const TICK_SECONDS = [5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600];
/** As many labels as fit across a phone. */
const MAX_TICKS = 6;
/** The share of the lecture after which a label has no room. */
const LAST_TICK = 0.9;
/** A short or dull scene must still be there to see and to click. */
const [MIN_WIDTH, MIN_HEIGHT] = [0.004, 0.06];

/** Interest over time, as geometry that the PDF, the HTML and the web page each draw in their own way. */
export function layOutTimeline<Scene extends TimedScene>(t: Language, scenes: readonly Scene[]): Timeline<Scene> {
  const seconds = Math.max(1, ...scenes.map(({ to }) => to));
  const peak = Math.max(MIN_HEIGHT, ...scenes.map(({ interest }) => interest));
  const bars = scenes.flatMap((scene, index) =>
    scene.spans.map(([from, to]): Bar<Scene> => {
      const width = Math.max(MIN_WIDTH, (to - from) / seconds);
      const height = Math.max(MIN_HEIGHT, scene.interest / peak);
      return { scene, number: index + 1, left: Math.min(from / seconds, 1 - width), width, height };
    }),
  );
  // Boards side by side overlap in time: the tall bars go behind.
  bars.sort((a, b) => b.height - a.height);

  const lanes = [
    { kind: 'slide', label: t('Slides') },
    { kind: 'board', label: t('Boards') },
  ] as const;
  const step = TICK_SECONDS.find((tick) => seconds / tick <= MAX_TICKS) ?? Math.ceil(seconds / MAX_TICKS / 3600) * 3600;
  return {
    lanes: lanes
      .map((lane) => ({ ...lane, bars: bars.filter(({ scene }) => scene.kind === lane.kind) }))
      .filter((lane) => lane.bars.length > 0),
    ticks: Array.from({ length: Math.ceil((seconds * LAST_TICK) / step) }, (_, index) => ({
      left: (index * step) / seconds,
      label: timeOf(index * step),
    })),
  };
}
