import { html, type Markup } from '../../common/index.js';
import type { Explanation, StillEntries } from './explanation.js';

/** In the timeline's own units. */
const [NAMES, TIMES, LANE] = [90, 1100, 15];
/** A click lands on the first still of so many stretches of the lecture. */
const MOST_LINKS = 400;
const TICK_SECONDS = [5, 10, 30, 60, 120, 300, 600, 1800, 3600];

export const formatTime = (seconds: number): string =>
  new Date(1000 * seconds).toISOString().slice(11, 19).replace(/^00:/, '');

export const formatScore = (value: number): string => String(Number(value.toPrecision(3)));

const findEnd = ({ stills }: Pick<Explanation, 'stills'>): number => Math.max(1, stills.at(-1)?.seconds ?? 0);

/** One lane for each surface: its scenes as bars, and a tick for each event. A click goes to that still. */
export function renderTimeline(explanation: Explanation): Markup {
  const { stills, scenes } = explanation;
  const end = findEnd(explanation);
  const x = (seconds: number): number => Math.round(10 * (NAMES + (TIMES * Math.min(end, seconds)) / end)) / 10;
  const tracked = stills.flatMap(({ entries }) => entries.filter(({ step }) => step === 'boards' || step === 'slides'));
  const lanes = [...new Set(['room', ...tracked.map(({ subject }) => subject)])];
  const y = (lane: string): number => LANE * (1 + Math.max(0, lanes.indexOf(lane)));
  const height = LANE * (lanes.length + 1);

  const step = TICK_SECONDS.find((seconds) => end / seconds <= 14) ?? end / 10;
  const ticks = Array.from({ length: Math.ceil(end / step) }, (_, tick) => tick * step);
  const bars = scenes.flatMap(({ kind, surface, spans }) =>
    spans.map(
      ([from, to]) =>
        html`<rect class="${kind}" x="${x(from)}" y="${y(surface) + 2}" width="${Math.max(1, x(to) - x(from) - 1)}" height="${LANE - 4}"/>`,
    ),
  );
  const events = stills.flatMap(({ seconds, entries }) =>
    entries
      .filter(({ events }) => events.length > 0)
      .map(({ step, subject }) => html`<path class="event ${step}" d="M${x(seconds)} ${y(subject)}v${LANE}"/>`),
  );
  const stride = Math.ceil(stills.length / MOST_LINKS);
  const links = stills.flatMap(({ seconds }, index) => {
    if (index % stride > 0) return [];
    const width = Math.max(4, x(stills[index + stride]?.seconds ?? end) - x(seconds));
    const told = stills.slice(index, index + stride).flatMap(listEvents);
    return html`<a href="#still-${index}" tabindex="-1"><rect class="link" x="${x(seconds)}" width="${width}" height="${height}"><title>${[formatTime(seconds), ...told].join('\n')}</title></rect></a>`;
  });
  return html`<svg class="timeline" viewBox="0 0 ${NAMES + TIMES + 10} ${height}" role="img" aria-label="Scenes and events along the lecture">
    ${ticks.map((at) => html`<path class="tick" d="M${x(at)} 0v${height}"/><text x="${x(at) + 3}" y="10">${formatTime(at)}</text>`)}
    ${lanes.map((lane) => html`<text y="${y(lane) + 11}">${lane}</text>`)}${bars}${events}${links}
  </svg>`;
}

const listEvents = ({ entries }: StillEntries): string[] =>
  entries.flatMap(({ subject, events }) => events.map(({ text }) => `${subject}: ${text}`));

/** A small chart of each score that runs along the lecture. */
export function renderScores(explanation: Explanation): Markup[] {
  const series = new Map<string, [seconds: number, value: number][]>();
  for (const { seconds, entries } of explanation.stills) {
    for (const { step, subject, scores } of entries) {
      if (step === 'survey' || step === 'filter') continue;
      for (const [score, value] of Object.entries(scores)) {
        const name = `${subject} · ${step} · ${score}`;
        if (!series.has(name)) series.set(name, []);
        if (Number.isFinite(value)) series.get(name)?.push([seconds, value]);
      }
    }
  }
  const end = findEnd(explanation);
  return [...series.keys()].sort().flatMap((name) => {
    const points = series.get(name) ?? [];
    if (points.length < 2) return [];
    const [least, most] = [Math.min, Math.max].map((pick) => points.reduce((kept, [, value]) => pick(kept, value), 0));
    const dots = points.map(
      ([seconds, value]) =>
        `M${(2 + (296 * seconds) / end).toFixed(1)} ${(42 - (40 * (value - least)) / (most - least || 1)).toFixed(1)}h0`,
    );
    return html`<figure class="chart"><figcaption>${name} <span>${formatScore(least)} to ${formatScore(most)}</span></figcaption>
      <svg viewBox="0 0 300 44" aria-hidden="true"><path d="${dots.join('')}"/></svg></figure>`;
  });
}
