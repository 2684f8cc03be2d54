import { html, type Markup } from '../../common/index.js';
import { ENGLISH, type Language } from '../languages/language.js';
import {
  deckSummaryOf,
  describeInterest,
  describeWarning,
  detailsOf,
  explainInterest,
  joined,
  kindOf,
  nameDeckColumns,
  occasionOf,
  summariseWarnings,
  summaryOf,
  useOf,
} from './captions.js';
import { numbersOf } from './deck-overview.js';
import { GROWTH_STYLE, growthSteps } from './html-growth.js';
import { findHeading, imageNameOf, type Notebook, type NotebookScene } from './notebook.js';
import { layOutTimeline } from './timeline.js';

const percent = (share: number): string => `${(share * 100).toFixed(2)}%`;

const STYLE = html`<style>
  :root { color-scheme: light dark; --background: #f7f5ef; --ink: #1d2622; --faint: #5d6862; --rule: #dcd9cd;
    --board: #2c6e58; --slide: #b3741a }
  @media (prefers-color-scheme: dark) { :root { --background: #141a18; --ink: #e9ebe4; --faint: #9ba8a1; --rule: #2d3834;
    --board: #7cc6a9; --slide: #e6b45c } }
  body { max-width: 64rem; margin: 0 auto; padding: 2.5rem 1rem; background: var(--background); color: var(--ink);
    font: 1rem/1.5 "Fira Sans", system-ui, sans-serif; overflow-wrap: anywhere }
  h1 { margin: 0; font-size: clamp(1.7rem, 5vw, 2.6rem); line-height: 1.15 }
  h2 { margin: 2.5rem 0 .5rem; font-size: 1.1rem }
  p { margin: .4rem 0 } p, small, th, details { color: var(--faint) } a { color: var(--board) }
  .board { --kind: var(--board) } .slide { --kind: var(--slide) }
  .lane { position: relative; height: 4rem; border-bottom: 1px solid var(--rule) }
  .lane a { position: absolute; bottom: 0; box-sizing: border-box; border-top: 2px solid var(--kind);
    border-right: 1px solid var(--background); background: color-mix(in srgb, var(--kind) 30%, transparent) }
  .lane a:hover { background: var(--kind) }
  .ticks { position: relative; height: 1.5rem } .ticks small { position: absolute; white-space: nowrap }
  figure { margin: 2.5rem 0; break-inside: avoid }
  figcaption { display: flex; flex-wrap: wrap; gap: 0 .7rem; align-items: baseline; margin-bottom: .5rem }
  figcaption b:first-child { color: var(--kind) } figcaption small { margin-left: auto }
  img { display: block; width: 100%; border-radius: 4px; outline: 1px solid var(--rule) }
  table { width: 100%; border-collapse: collapse } tr.skipped { color: var(--faint) }
  th, td { padding: .35rem .7rem .35rem 0; border-bottom: 1px solid var(--rule); text-align: left }
  th, td:first-child { overflow-wrap: normal }
</style>`;

function timeline(t: Language, scenes: NotebookScene[]): Markup {
  const { lanes, ticks } = layOutTimeline(t, scenes);
  const drawn = lanes.map(({ kind, label, bars }) => {
    const links = bars.map(({ scene, number, left, width, height }) => {
      const place = `left:${percent(left)};width:${percent(width)};height:${percent(height)}`;
      const title = joined(`${number} ${kindOf(t, scene)}`, detailsOf(t, scene));
      return html`<a href="#scene-${number}" tabindex="-1" title="${title}" style="${place}"></a>`;
    });
    return html`<small>${label}</small><div class="lane ${kind}">${links}</div>\n`;
  });
  const labels = ticks.map(({ left, label }) => html`<small style="left:${percent(left)}">${label}</small>`);
  return html`<h2>${t('Interest over time')}</h2><p>${explainInterest(t)}</p>\n${drawn}<div class="ticks">${labels}</div>`;
}

function figure(t: Language, scene: NotebookScene, index: number): Markup {
  const image = imageNameOf(index);
  const text = scene.lines.map((line) => line.text).join('\n');
  return html`<figure id="scene-${index + 1}" class="${scene.kind}">
  <figcaption><b>${index + 1}</b> <b>${findHeading(scene.lines) || kindOf(t, scene)}</b>
    <small>${joined(detailsOf(t, scene), describeInterest(t, scene))}</small>${scene.video ? html` <a href="${scene.video}">${t('Watch')}</a>` : ''}</figcaption>
  <div class="page"><a href="${image}"><img src="${image}" alt="${text || joined(kindOf(t, scene), detailsOf(t, scene))}"></a>${growthSteps(t, scene, index)}</div>${scene.said ? html`\n  <p>${scene.said}</p>` : ''}
</figure>\n`;
}

function deckOverview(t: Language, deck: NonNullable<Notebook['deck']>, scenes: NotebookScene[]): Markup {
  const links = (ids: string[]): Markup[] =>
    numbersOf(ids, scenes).map((number) => html`<a href="#scene-${number}">${number}</a> `);
  const rows = deck.map(
    ({ id, heading, use }) => html`<tr class="${use.skipped ? 'skipped' : 'shown'}"><td>${id}</td><td>${heading}</td>
  <td>${useOf(t, use)}</td><td>${links(use.scenes)}</td><td>${links(use.boards)}</td></tr>\n`,
  );
  return html`<h2>${t('The deck')}</h2><p>${deckSummaryOf(
    t,
    deck.map(({ use }) => use),
  )}</p>
<table><tr>${nameDeckColumns(t).map((name) => html`<th>${name}</th>`)}</tr>\n${rows}</table>`;
}

function listWarnings(t: Language, warnings: Notebook['warnings']): Markup {
  const items = warnings.map((warning) => html`<li>${describeWarning(t, warning)}</li>\n`);
  return html`<details><summary>${summariseWarnings(t, warnings)}</summary><ul>\n${items}</ul></details>`;
}

/** Needs nothing but the `pages/` beside it: no script, no font, no network. */
export function notebookHtml({ lecture, scenes, warnings, deck }: Notebook, t = ENGLISH): string {
  return html`<!doctype html>
<html lang="${t.tag}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${lecture.title}</title>
${STYLE}
${GROWTH_STYLE}
<header>
  <p>${lecture.course ?? ''}</p>
  <h1>${lecture.title}</h1>
  <p>${occasionOf(t, lecture)}</p>
  <p>${summaryOf(t, scenes, warnings)} · <a href="notebook.pdf">PDF</a></p>
  ${warnings.length > 0 ? listWarnings(t, warnings) : ''}
</header>
<main>
${scenes.map((scene, index) => figure(t, scene, index))}
${scenes.length > 0 ? timeline(t, scenes) : ''}
${deck ? deckOverview(t, deck, scenes) : ''}
</main>
</html>
`.markup;
}
