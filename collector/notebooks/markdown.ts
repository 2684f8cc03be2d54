import {
  deckSummaryOf,
  describeWarning,
  detailsOf,
  joined,
  kindOf,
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

function deckOverview(deck: NonNullable<Notebook['deck']>, scenes: NotebookScene[]): string[] {
  const rows = deck.map(({ id, heading, use }) => {
    const numbers = [use.scenes, use.boards].map((ids) => numbersOf(ids, scenes).join(', '));
    return `| ${[plain(String(id)), plain(heading), useOf(use), ...numbers].join(' | ')} |`;
  });
  const head = ['| Page | Heading | Time | Scene | Boards meanwhile |', '|---|---|---|---|---|'];
  return ['## The deck', deckSummaryOf(deck.map(({ use }) => use)), [...head, ...rows].join('\n')];
}

function listWarnings(warnings: Notebook['warnings']): string[] {
  const items = warnings.map((warning) => `- ${plain(describeWarning(warning))}`);
  return items.length > 0 ? ['## Warnings', items.join('\n')] : [];
}

/** For a student's own notes. The pages' addresses stand at the end, where even a whole picture is out of the way. */
export function notebookMarkdown({ lecture, scenes, warnings, deck }: Notebook, images: readonly string[]): string {
  const head = [
    `# ${plain(lecture.title)}`,
    plain(joined(lecture.course, occasionOf(lecture))),
    summaryOf(scenes, warnings),
  ];
  if (warnings.length > 0) head.push(`${summariseWarnings(warnings)}: see the end.`);
  const sections = scenes.flatMap((scene, index) => [
    `## ${index + 1}. ${plain(findHeading(scene.lines)) || kindOf(scene)}`,
    plain(joined(detailsOf(scene), `interest ${scene.interest.toFixed(2)}`)),
    `![${kindOf(scene)} ${index + 1}][page-${index + 1}]`,
    scene.lines.map(({ text }) => `> ${plain(text)}`).join('  \n'),
    plain(scene.said ?? ''),
    scene.video ? `[Watch](<${scene.video}>)` : '',
  ]);
  const addresses = images.map((image, index) => `[page-${index + 1}]: ${image}`).join('\n');
  const blocks = [
    ...head,
    ...sections,
    ...(deck ? deckOverview(deck, scenes) : []),
    ...listWarnings(warnings),
    addresses,
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
