import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { type Command, Option } from 'commander';
import { InputError, lockFolder } from '../../common/index.js';
import { cardOf, readModelFile } from '../../inference/index.js';
import { type BatchConfig, readBatchConfig } from '../../inference/training/batch/config.js';
import { Ledger, ledgerFolder } from '../../inference/training/batch/ledger.js';
import { dagOf, outlookOf, summaryOf } from '../../inference/training/batch/outlook.js';
import { type Lecture, planOf } from '../../inference/training/batch/plan.js';
import { writeReport } from '../../inference/training/batch/report.js';
import {
  type Dataset,
  type ModelChoice,
  readDatasets,
  readModelChoice,
} from '../../inference/training/batch/sheets.js';
import { bringUpToDate } from '../../inference/training/batch/work.js';
import { numberIn } from '../arguments.js';

interface Options {
  root?: string[];
  lecture?: string[];
  selected?: boolean;
  model?: string;
  cores?: number;
  force?: boolean;
  summary?: boolean;
  dag?: boolean;
  report?: string | true;
}

/** Each holds a decoded still, and more gain little. */
const USUAL_MOST_CORES = 4;

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function chosenRows(datasets: Dataset[], config: BatchConfig, { lecture, selected }: Options): number[] {
  const wanted = selected ? [String(config.selected ?? 'in datasets_idx')] : lecture;
  const rows = wanted?.flatMap((text) => {
    const found = datasets.filter(({ index, name, title }) => [String(index), name, title].includes(text.normalize()));
    if (found.length > 0) return found;
    throw new InputError(
      `${config.datasets} has no lecture ${text}: give a name, or a row from 0 to ${datasets.length - 1}`,
    );
  });
  return (rows ?? datasets).map(({ index }) => index);
}

function tellOfModel({ name, path, file, filters }: ModelChoice): void {
  if (!file) {
    if (path) console.error(`${path} holds no model from "tafelbild train state": the untrained rule stands in.`);
    return;
  }
  const trained = cardOf(readModelFile(file), file).filters;
  if (trained !== filters) console.error(`${name} uses the filters that it was trained with: ${trained || 'none'}`);
}

async function makeAll(lectures: Lecture[], ledger: Ledger, options: Options & { cores: number }): Promise<void> {
  for (const lecture of lectures.filter(({ jobs }) => jobs.length > 0)) {
    const made = await bringUpToDate(lecture, ledger, options);
    const fresh = outlookOf(lecture, ledger).jobs.filter(({ status }) => status === 'ok').length;
    console.log(
      `${lecture.name}: ${made === 0 ? 'nothing made' : `${made} made`}, ${fresh} of ${lecture.jobs.length} up to date`,
    );
  }
}

async function batch(file: string, options: Options): Promise<void> {
  const config = readBatchConfig(file, options.root ?? []);
  const [datasets, model] = [readDatasets(config), readModelChoice(config, options.model)];
  if (!existsSync(config.project)) {
    throw new InputError(
      `${file} has its project in ${config.project}, which does not exist: say where it is with --root`,
    );
  }
  const rows = chosenRows(datasets, config, options);
  const cores = options.cores ?? Math.min(USUAL_MOST_CORES, availableParallelism());
  // Earlier rows are planned too, since they decide where a later one's pictures go.
  const planned = await planOf(datasets.slice(0, Math.max(...rows) + 1), { config, model, cores });
  const lectures = planned.filter(({ index }) => rows.includes(index));
  const isAsking = Boolean(options.summary || options.dag);
  const onlyLooks = isAsking || lectures.every(({ jobs }) => jobs.length === 0);

  const lock = onlyLooks ? undefined : lockFolder(ledgerFolder(config), 'batch');
  const ledger = new Ledger(config, { onlyLooks });
  try {
    if (!onlyLooks) {
      tellOfModel(model);
      await makeAll(lectures, ledger, { ...options, cores });
    }
    const outlooks = lectures.map((lecture) => outlookOf(lecture, ledger));
    if (isAsking) process.stdout.write(options.dag ? dagOf(outlooks) : summaryOf(outlooks));
    if (options.report)
      await writeReport(options.report === true ? 'report.html' : options.report, outlooks, config, model);
  } finally {
    ledger.close();
    lock?.release();
  }
  const faults = lectures.flatMap(({ faults }) => faults).join('\n');
  if (faults && !isAsking) throw new InputError(faults);
  if (faults) console.error(faults);
}

export function define(command: Command): void {
  command
    .argument('<config>', "BilderSkript's config.yaml, which names datasets.csv and models.csv")
    .option('--root <dir>', 'where project_dir is on this machine; OLD=NEW moves any other folder', collect)
    .option('--lecture <name>', 'only this one, by its name or its row from 0; may be repeated', collect)
    .addOption(new Option('--selected', 'only the row that datasets_idx names').conflicts('lecture'))
    .option('--model <name>', 'instead of models_idx, by its name or its row from 0')
    .option('--cores <n>', 'how many pictures at once', numberIn({ min: 1, max: 64, whole: true }, 'Use 1 to 64.'))
    .option('--force', 'also make what is up to date')
    .option('--summary', 'make nothing, and print the state of each file')
    .addOption(new Option('--dag', 'make nothing, and print the graph for Graphviz').conflicts('summary'))
    .option('--report [file]', 'also write a report in HTML (default: report.html)')
    .action(batch);
}
