import { type Card, scoreText } from '../models/card.js';

/** With more, the data CSV has their names. */
const LECTURES_NAMED = 12;

/** Markdown that also reads as it is, in a terminal. The first row is the header. */
export function formatTable(rows: readonly (readonly (string | number)[])[]): string {
  const cells = rows.map((row) => row.map((cell) => plain(String(cell))));
  const widths = cells[0].map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  const line = (row: string[]): string => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [line(cells[0]), line(widths.map((width) => '-'.repeat(width))), ...cells.slice(1).map(line)].join('\n');
}

/** Names come from folders and label files, and must not become markup. */
const plain = (text: string): string => text.replace(/[\\|<[`*]/g, '\\$&').replace(/\p{Cc}/gu, ' ');

/** What the model is to be compared with, on the same test. */
export function rivalsOf({ figures: { untrained, others } }: Card): { name: string; score: number }[] {
  return [
    ...(untrained === undefined ? [] : [{ name: 'the untrained rule', score: untrained }]),
    ...others.map(({ id, score }) => ({ name: `model ${id}`, score })),
  ];
}

export function cardText(id: string, card: Card): string {
  const { task, labels, input, filters, seed, data, figures } = card;
  const { measure, confusion } = figures;
  const partText = ({ pictures, lectures }: Card['data']['test']): string =>
    `${pictures} from ${lectures.length > LECTURES_NAMED ? `${lectures.length} lectures` : lectures.join(', ')}`;
  const facts = [
    `Labels: ${labels.join(', ')} (${data.labelsBy.person} by people, ${data.labelsBy.model} by a model)`,
    `Training pictures: ${partText(data.training)}`,
    `Test pictures: ${partText(data.test)}`,
    `Input: ${task === 'state' ? `${input.width}×${input.height} pixels` : `${input.width} pixels on the long side`}`,
    ...(filters ? [`Filters: ${filters}`] : []),
    `Seed: ${seed}`,
  ];
  const scores = [{ name: 'this model', score: figures.score }, ...rivalsOf(card)];
  const untested = labels.filter((label) => !figures.byLabel.some((row) => row.label === label));
  const byLabel = figures.byLabel.map(({ label, count, score }) => [
    label,
    count,
    scoreText(measure, score),
    ...(confusion?.[labels.indexOf(label)] ?? []),
  ]);
  return `${[
    `# Model ${id}: ${task}, int8`,
    facts.map((fact) => `- ${plain(fact)}`).join('\n'),
    formatTable([['On the test', measure], ...scores.map(({ name, score }) => [name, scoreText(measure, score)])]),
    formatTable([
      ['Label', 'count', measure, ...(confusion ? labels.map((label) => `taken for ${label}`) : [])],
      ...byLabel,
    ]),
    ...(untested.length > 0 ? [`The test has no picture of ${plain(untested.join(', '))}.`] : []),
    ...(data.isSplitByLecture
      ? []
      : ['No lecture could be kept back, so the test is the end of the training lectures, and flatters the model.']),
  ].join('\n\n')}\n`;
}
