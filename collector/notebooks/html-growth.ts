import { html, type Markup } from '../../common/index.js';
import type { Language } from '../languages/language.js';
import { timeOf } from './captions.js';
import { outlineSteps } from './growth.js';
import type { NotebookScene } from './notebook.js';

/** As many as a finger can tell apart across a phone. */
const MOST_STOPS = 16;

export const GROWTH_STYLE = html`<style>
  .page { position: relative }
  .growth { display: flex; gap: 2px; margin-top: .3rem }
  .growth input { appearance: none; flex: 1; height: 1.5rem; margin: 0; cursor: pointer;
    background: linear-gradient(var(--board) 0 0) center / 100% 6px no-repeat }
  .growth :checked ~ input { opacity: .3 }
  .growth svg { display: none; position: absolute; top: 0; left: 0; width: 100%; fill: #fff; pointer-events: none;
    stroke: #fff; stroke-width: .3; shape-rendering: crispEdges }
  .growth :checked ~ svg { display: block }
  @media print { .growth, .growth + small { display: none } }
</style>`;

/** A scrubber without a script: a row of radio buttons, of which the checked one puts paper over all later steps. */
export function growthSteps(t: Language, scene: NotebookScene, index: number): Markup | string {
  const growth = scene.growth?.();
  if (!growth) return '';
  const { columns, rows, steps } = growth;
  const count = Math.min(MOST_STOPS, steps.length);
  const stops = Array.from({ length: count }, (_, stop) => {
    const own = steps.slice(Math.floor((stop * steps.length) / count), Math.floor(((stop + 1) * steps.length) / count));
    const time = timeOf(own[own.length - 1].seconds);
    const paper = html`<svg viewBox="0 0 ${columns} ${rows}" aria-hidden="true"><path d="${outlineSteps(own, columns)}"/></svg>`;
    const checked = stop === count - 1 ? ' checked' : '';
    return html`${paper}<input type="radio" name="growth-${index}" title="${time}" aria-label="${time}"${checked}>\n`;
  });
  const label = t('How the board grew');
  return html`\n  <div class="growth" role="radiogroup" aria-label="${label}">${stops}</div><small>${label}</small>`;
}
