import { ENGLISH, type Language } from '../languages/language.js';
import {
  deckSummaryOf,
  describeInterest,
  describeWarning,
  detailsOf,
  joined,
  kindOf,
  nameDeckColumns,
  occasionOf,
  summariseWarnings,
  summaryOf,
  useOf,
} from './captions.js';
import { numbersOf } from './deck-overview.js';
import { findHeading, type Notebook, type NotebookScene } from './notebook.js';

/** One line in which nothing is markup, a link, a formula or the start of a list. */
const plain = (text: string): string =>
  text
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/[\\`*_[\]<>|#~&$!{}%=]|^[-+]|(?<=^\d+)[.)]|:(?=\/\/)/g, '\\$&');

function deckOverview(t: Language, deck: NonNullable<Notebook['deck']>, scenes: NotebookScene[]): string[] {
  const rows = deck.map(({ id, heading, use }) => {
    const numbers = [use.scenes, use.boards].map((ids) => numbersOf(ids, scenes).join(', '));
    return `| ${[plain(String(id)), plain(heading), useOf(t, use), ...numbers].join(' | ')} |`;
  });
  const head = [`| ${nameDeckColumns(t).join(' | ')} |`, '|---|---|---|---|---|'];
  return [
    `## ${t('The deck')}`,
    deckSummaryOf(
      t,
      deck.map(({ use }) => use),
    ),
    [...head, ...rows].join('\n'),
  ];
}

function listWarnings(t: Language, warnings: Notebook['warnings']): string[] {
  const items = warnings.map((warning) => `- ${plain(describeWarning(t, warning))}`);
  return items.length > 0 ? [`## ${t('Warnings')}`, items.join('\n')] : [];
}

/** For a student's own notes. The pages' addresses stand at the end, where even a whole picture is out of the way. */
export function notebookMarkdown(
  { lecture, scenes, warnings, deck }: Notebook,
  images: readonly string[],
  t = ENGLISH,
): string {
  const head = [
    `# ${plain(lecture.title)}`,
    plain(joined(lecture.course, occasionOf(t, lecture))),
    summaryOf(t, scenes, warnings),
  ];
  if (warnings.length > 0) head.push(t('{summary}: see the end.', { summary: summariseWarnings(t, warnings) }));
  const sections = scenes.flatMap((scene, index) => [
    `## ${index + 1}. ${plain(findHeading(scene.lines)) || kindOf(t, scene)}`,
    plain(joined(detailsOf(t, scene), describeInterest(t, scene))),
    `![${kindOf(t, scene)} ${index + 1}][page-${index + 1}]`,
    scene.lines.map(({ text }) => `> ${plain(text)}`).join('  \n'),
    plain(scene.said ?? ''),
    scene.video ? `[${t('Watch')}](<${scene.video}>)` : '',
  ]);
  const addresses = images.map((image, index) => `[page-${index + 1}]: ${image}`).join('\n');
  const blocks = [
    ...head,
    ...sections,
    ...(deck ? deckOverview(t, deck, scenes) : []),
    ...listWarnings(t, warnings),
    addresses,
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
