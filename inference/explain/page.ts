import { html, type Markup } from '../../common/index.js';
import { mean } from '../image/statistics.js';
import { formatScore, formatTime, renderScores, renderTimeline } from './charts.js';
import type { Entry, Explanation, Figure, StillEntries } from './explanation.js';
import { SCORES } from './folder.js';
import { MARKS } from './marks.js';
import { STYLE } from './style.js';
import type { Step } from './trace.js';

/** An entry, with the still that it belongs to. */
type Dated = Entry & { index: number; seconds: number };

const linkStill = ({ index, seconds }: Dated): Markup => html`<a href="#still-${index}">${formatTime(seconds)}</a>`;

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): [string, Item[]][] {
  const groups = new Map<string, Item[]>();
  for (const key of items.map(keyOf)) groups.set(key, []);
  for (const item of items) groups.get(keyOf(item))?.push(item);
  return [...groups];
}

function renderFigure({ name, file, width, height, outlines }: Figure): Markup {
  const shapes = outlines.map(({ kind, outline, label = '' }) => {
    const points = outline.map(([x, y]) => [Math.round(x * width), Math.round(y * height)]);
    // A shape across a panorama's seam is drawn in two parts.
    const path = points.map(([x, y], at) => `${Math.abs(x - points[at - 1]?.[0]) < width / 2 ? 'L' : 'M'}${x} ${y}`);
    const [left = 0, top = 0] = points[0] ?? [];
    return html`<g class="${kind}"><path d="${path.join('')}${path.slice(1).some((step) => step[0] === 'M') ? '' : 'Z'}"/><text x="${left + 4}" y="${top + 16}">${label}</text></g>`;
  });
  return html`<figure><a href="${file}"><img src="${file}" width="${width}" height="${height}" alt="${name}" loading="lazy">${
    shapes.length > 0 ? html`<svg viewBox="0 0 ${width} ${height}">${shapes}</svg>` : ''
  }</a><figcaption>${name}</figcaption></figure>`;
}

const renderValues = (scores: Record<string, number>): Markup =>
  html`<p class="values">${Object.entries(scores).map(([name, value]) => html`<span>${name} <b>${formatScore(value)}</b></span> `)}</p>`;

function renderEntry({ step, subject, scores, events, figures }: Entry): Markup {
  const told = events.map(
    ({ text, scene }) => html`<li class="${step}">${text}${scene ? html` <code>${scene}</code>` : ''}</li>`,
  );
  return html`<div class="entry"><h4>${subject} <span>${step}</span></h4><div class="figures">${figures.map(renderFigure)}</div>${renderValues(scores)}<ul>${told}</ul></div>`;
}

function renderStill({ name, seconds, entries }: StillEntries, index: number): Markup {
  const own = entries.filter(({ step }) => step !== 'survey');
  const isEventful = entries.some(({ events }) => events.length > 0);
  return html`<article class="still ${isEventful ? 'eventful' : ''} ${own.length > 0 ? '' : 'resting'}" id="still-${index}">
    <h3>${formatTime(seconds)} <span>${name}${own.length > 0 ? '' : ': nothing has changed'}</span></h3><div class="entries">${own.map(renderEntry)}</div></article>`;
}

/** Every page with all that was said about it, also those that never left the pipeline. */
function renderPages({ scenes }: Explanation, entries: Dated[]): Markup[] {
  const events = entries.flatMap((entry) =>
    entry.events.flatMap(({ text, scene }) => (scene ? { ...entry, text, scene } : [])),
  );
  const histories = new Map(groupBy(events, ({ scene }) => scene));
  const ids = new Set([...scenes.map(({ id }) => id), ...histories.keys()]);
  return [...ids].map((id) => {
    const scene = scenes.find((each) => each.id === id);
    const history = (histories.get(id) ?? []).map(
      (event) => html`<li class="${event.step}">${linkStill(event)} ${event.text}</li>`,
    );
    if (!scene)
      return html`<article class="page"><h3>${id} <span>was not sent</span></h3><ul>${history}</ul></article>`;
    const spans = scene.spans.map((span) => span.map((seconds) => formatTime(seconds)).join('–')).join(', ');
    return html`<article class="page"><h3>${id} <span>${scene.surface}, ${spans}</span></h3>
      <a href="${scene.file}"><img src="${scene.file}" alt="The page ${id}" loading="lazy"></a>
      ${renderValues({ interest: scene.interest, ...scene.parts })}<ul>${history}</ul></article>`;
  });
}

function renderSurvey(entries: Dated[]): Markup {
  const rows = groupBy(entries, ({ subject }) => subject).map(([subject, own]) => {
    const scores = groupBy(
      own.flatMap(({ scores }) => Object.entries(scores)),
      ([name]) => name,
    );
    const means = Object.fromEntries(scores.map(([name, values]) => [name, mean(values.map(([, value]) => value))]));
    const events = own.flatMap((entry) => entry.events.map(({ text }) => html`<li>${linkStill(entry)} ${text}</li>`));
    return html`<tr><th scope="row">${subject}</th><td>${own.length}</td><td>${renderValues(means)}</td><td><ul>${events}</ul></td></tr>`;
  });
  const figures = entries.flatMap(({ figures, seconds }) =>
    figures.map((figure) => renderFigure({ ...figure, name: `${formatTime(seconds)} ${figure.name}` })),
  );
  if (rows.length === 0) return html`<p>The room was given, and not surveyed.</p>`;
  return html`<div class="survey">${figures}</div>
    <table><tr><th>Candidate</th><th>Stills</th><th>Mean scores</th><th>Verdict</th></tr>${rows}</table>`;
}

/** One file without scripts. It loads nothing but its own pictures. */
export function renderPage(explanation: Explanation): string {
  const { title, stills, scenes } = explanation;
  const entries = stills.flatMap(({ seconds, entries }, index) =>
    entries.map((entry) => ({ ...entry, index, seconds })),
  );
  const ofStep = (step: Step): Dated[] => entries.filter((entry) => entry.step === step);
  const legend = Object.entries(MARKS).map(([kind, { means }]) => html`<span class="key ${kind}">${means}</span> `);
  return html`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src 'self' file:; style-src 'unsafe-inline'">
<title>${title}, explained</title><style>${{ markup: STYLE }}</style>
<p class="notice" role="alert"><b>This page shows the audience.</b> Keep it on this machine, and delete it when you are done. Nothing like it is ever sent.</p>
<h1>${title} <span>${stills.length} stills, ${scenes.length} pages</span></h1>
<nav><p><a href="#pages">Pages</a> <a href="#survey">Survey</a> <a href="#scores">Scores</a> <a href="#stills">Stills</a>
<label><input type="checkbox" id="eventful"> only stills with an event</label> ${legend}</p>${renderTimeline(explanation)}</nav>
<h2 id="pages">Pages, and their causes</h2><div class="cards">${renderPages(explanation, entries)}</div>
<h2 id="survey">Survey</h2>${renderSurvey(ofStep('survey'))}
<h2 id="scores">Scores <span>all of them are in <a href="${SCORES}">${SCORES}</a></span></h2><div class="cards">${renderScores(explanation)}</div>
<h2 id="stills">Stills</h2>${stills.map(renderStill)}
</html>
`.markup;
}
