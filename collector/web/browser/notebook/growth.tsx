import { useEffect, useState } from 'preact/hooks';
import { timeOf } from '../../../notebooks/captions.js';
import { outlineSteps } from '../../../notebooks/growth.js';
import type { GrowthShape } from '../../../server/api/shapes.js';
import { t, useApi } from '../shell/index.js';
import { Tool } from './tool.js';

/** A board plays for about half a minute, unless that would make its steps drag or flicker. */
const PLAY_MS = { whole: 30_000, slowest: 400, fastest: 60 };

/** How much of a board's growth is shown. It is undefined for a page without one, and begins with the whole page. */
export function usePlayer(path: string | undefined) {
  const { data: growth } = useApi<GrowthShape>(path);
  const [state, setState] = useState<{ of?: GrowthShape; shown: number; isPlaying: boolean }>();
  const count = growth?.steps.length ?? 0;
  const { shown, isPlaying } = state && state.of === growth ? state : { shown: count, isPlaying: false };

  function show(steps: number, goesOn = false): void {
    setState({ of: growth, shown: Math.max(0, Math.min(count, steps)), isPlaying: goesOn && steps < count });
  }
  useEffect(() => {
    if (!isPlaying) return;
    const stepMs = Math.max(PLAY_MS.fastest, Math.min(PLAY_MS.slowest, PLAY_MS.whole / count));
    const timer = setTimeout(() => show(shown + 1, true), stepMs);
    return () => clearTimeout(timer);
  }, [isPlaying, shown]);

  const playOrPause = (): void => show(shown < count ? shown : 0, !isPlaying);
  return growth && { growth, shown, isPlaying, show, playOrPause };
}

type Player = NonNullable<ReturnType<typeof usePlayer>>;

/** Paper over the ink that is yet to come, on a page that is fitted whole into the same box. */
export function Unwritten({ player: { growth, shown }, style }: { player: Player; style: Record<string, string> }) {
  const { columns, rows, steps } = growth;
  return (
    <svg class="unwritten" viewBox={`0 0 ${columns} ${rows}`} style={style} aria-hidden="true">
      <path d={outlineSteps(steps.slice(shown), columns)} />
    </svg>
  );
}

export function Scrubber({ player }: { player: Player }) {
  const { growth, shown, isPlaying, show, playOrPause } = player;
  const count = growth.steps.length;
  const time = timeOf(growth.steps[Math.max(0, shown - 1)].seconds);
  return (
    <div class="scrubber">
      <Tool
        icon={isPlaying ? 'pause' : 'play'}
        label={isPlaying ? t('Pause [playing]') : t('Play how the board grew')}
        onClick={playOrPause}
      />
      <input
        type="range"
        aria-label={t('How the board grew')}
        aria-valuetext={t('Step {shown} of {count}, at {time}', { shown, count, time })}
        min={0}
        max={count}
        value={shown}
        onInput={({ currentTarget }) => show(currentTarget.valueAsNumber)}
      />
      <span class="small" aria-hidden="true">
        {time}
      </span>
    </div>
  );
}
