import { explainInterest } from '../../../notebooks/captions.js';
import { layOutTimeline } from '../../../notebooks/timeline.js';
import { t } from '../shell/index.js';
import { type NumberedScene, sceneSheetOf } from './sheets.js';

interface Props {
  scenes: NumberedScene[];
  /** Those that the slider lets through. */
  shown: NumberedScene[];
  addressOf: (scene: string) => string;
}

interface SliderProps {
  count: number;
  top?: number;
  onSlide: (top: number | undefined) => void;
  /** When the slider is let go. Safari refuses to change the address as often as it moves. */
  onSettle: (top: number | undefined) => void;
}

export const percent = (share: number): string => `${(share * 100).toFixed(2)}%`;

export function Slider({ count, top, onSlide, onSettle }: SliderProps) {
  const topOf = ({ valueAsNumber }: HTMLInputElement) => (valueAsNumber < count ? valueAsNumber : undefined);
  const amount = top ? t('{top} of {count|# page|# pages}', { top, count }) : t('All {count} pages', { count });
  return (
    <div class="slider small">
      <span>{t('Highlights')}</span>
      <input
        type="range"
        aria-label={t('Pages shown, from the highlights to everything')}
        aria-valuetext={amount}
        min={1}
        max={count}
        value={top ?? count}
        onInput={(event) => onSlide(topOf(event.currentTarget))}
        onChange={(event) => onSettle(topOf(event.currentTarget))}
      />
      <span>{t('Everything')}</span>
      <b>{amount}</b>
    </div>
  );
}

/** Interest over time. The bars are for the pointer: the keyboard reaches the same pages above. */
export function Interest({ scenes, shown, addressOf }: Props) {
  const { lanes, ticks } = layOutTimeline(t, scenes);
  return (
    <section class="card interest">
      <h2>{t('Interest over time')}</h2>
      <p class="faint small">{explainInterest(t)}</p>
      <div class="timeline small" aria-hidden="true">
        {lanes.map(({ kind, label, bars }) => [
          <b key={label} class={kind}>
            {label}
          </b>,
          <div key={kind} class={`lane ${kind}`}>
            {bars.map(({ scene, number, left, width, height }) => (
              <a
                key={`${scene.id} ${left}`}
                href={addressOf(scene.id)}
                tabIndex={-1}
                title={sceneSheetOf(scene).title}
                class={shown.includes(scene) ? undefined : 'left-out'}
                style={{ left: percent(left), width: percent(width), height: percent(height) }}
              >
                <span>{number}</span>
              </a>
            ))}
          </div>,
        ])}
        <div class="ticks faint">
          {ticks.map(({ left, label }) => (
            <span key={label} style={{ left: percent(left) }}>
              {label}
            </span>
          ))}
        </div>
      </div>
    </section>
  );
}
