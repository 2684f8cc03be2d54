import { extname } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { type Command, Option } from 'commander';
import { InputError, readText, writeAtomically } from '../../common/index.js';
import { type Answer, type ArchivePlace, withArchive } from '../archive-access.js';

const FORMATS = ['table', 'json', 'csv', 'pdf'] as const;
const MAX_CELL_LETTERS = 60;

interface QueryOptions extends ArchivePlace {
  file?: string;
  out?: string;
  format?: (typeof FORMATS)[number];
  title?: string;
  limit: number;
}

/** Control characters in someone's title must not reach the terminal. */
function formatCell(value: Answer['rows'][number][number]): string {
  const shown = typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value;
  const text = [shown ?? []]
    .flat()
    .join('; ')
    .replace(/[\s\p{Cc}]+/gu, ' ');
  return text.length > MAX_CELL_LETTERS ? `${text.slice(0, MAX_CELL_LETTERS - 1)}…` : text;
}

function formatTable({ columns, rows, ids, count }: Answer): string {
  if (ids.length === 0) return rows.length === 0 ? '' : `${count}\n`;
  const lines = [columns, ...rows].map((row) => row.map(formatCell));
  const widths = columns.map((_, at) => Math.max(...lines.map((line) => line[at].length)));
  return lines
    .map(
      (line) =>
        `${line
          .map((cell, at) => cell.padEnd(widths[at]))
          .join('  ')
          .trimEnd()}\n`,
    )
    .join('');
}

function formatJson({ count, columns, rows }: Answer): string {
  const objects = rows.map((row) => Object.fromEntries(columns.map((column, at) => [column, row[at]])));
  return `${JSON.stringify({ count, rows: objects })}\n`;
}

async function query(words: string[], options: QueryOptions): Promise<void> {
  const { file, out, limit, title } = options;
  if ((file === undefined) === (words.length === 0)) throw new InputError('give one query: in quotes, or with --file');
  const text = file === undefined ? words.join(' ') : readText(file);
  const format = options.format ?? FORMATS.find((known) => `.${known}` === extname(out ?? '').toLowerCase()) ?? 'table';
  if (format === 'pdf' && !out) throw new InputError('a PDF needs a file: add --out');

  const result = await withArchive(options, async (archive) => {
    if (format === 'csv' || format === 'pdf') return archive.export(text, format, title);
    const answer = await archive.answer(text, limit);
    if (answer.count === 0 && answer.rows.length === 0) console.error('Nothing fits.');
    else if (answer.ids.length === limit && answer.count > limit)
      console.error(`These are ${limit} of ${answer.count}: raise --limit, or use --format csv.`);
    return format === 'json' ? formatJson(answer) : formatTable(answer);
  }).catch((error) => {
    throw file && error instanceof InputError
      ? new InputError(error.message.replace(/^query:/, () => `${file}:`))
      : error;
  });
  if (out) await writeAtomically(out, result);
  else process.stdout.write(result);
}

async function isAgreed(): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question('Apply this? [y/N] ').catch(() => '');
  terminal.close();
  return /^y/i.test(answer.trim());
}

function syncModel(file: string, options: ArchivePlace & { yes?: boolean; dryRun?: boolean }): Promise<void> {
  const yaml = readText(file);
  return withArchive({ ...options, mayCreate: !options.dryRun }, async (archive) => {
    const difference = await archive.syncModel({ yaml, file, apply: false });
    if (difference.length === 0) return console.log('No changes: the archive has this model already.');
    console.log(difference.join('\n'));
    if (options.dryRun || (process.stdin.isTTY && !options.yes && !(await isAgreed())))
      return console.error('Nothing was changed.');
    await archive.syncModel({ yaml, file, apply: true });
    console.error('The archive has this model now.');
  });
}

function limitOf(text: string): number {
  if (/^[1-9]\d{0,3}$|^10000$/.test(text)) return Number(text);
  throw new InputError(`--limit is "${text}": use a whole number from 1 to 10000, or --format csv for all rows`);
}

const onArchive = (command: Command): Command =>
  command
    .addOption(new Option('--data <dir>', "the collector's data folder, to act as the admin").conflicts('collector'))
    .option('--collector <url>', "the collector's address, or a course link (default: TAFELBILD_URL)")
    .option('--token <token>', 'with --collector (default: TAFELBILD_TOKEN)');

export function define(command: Command): void {
  onArchive(command.command('query'))
    .description("ask in LinkAhead's query language")
    .argument('[query...]', 'such as "FIND Board WITH Course = Statistics AND duration >= 5 min"')
    .option('--file <file>', 'read the query from a file')
    .option('--out <file>', 'write the result there, in the format of its ending')
    .addOption(new Option('--format <format>', '(default: table)').choices(FORMATS))
    .option('--title <text>', 'of the PDF')
    .option('--limit <rows>', 'of a table or JSON', limitOf, 1000)
    .action(query);
  onArchive(command.command('sync-model'))
    .description("show how a model in LinkAhead's YAML differs from the archive's, then apply it")
    .argument('<file>')
    .option('--dry-run', 'only show the difference')
    .option('--yes', 'do not ask, even on a terminal')
    .action(syncModel);
}
