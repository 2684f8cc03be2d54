import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { InputError, lockFolder } from '../../../common/index.js';
import { cardOf } from '../../models/card.js';
import { readModelFile } from '../../models/trained-model.js';
import { BuildLog, buildLogFolder } from './build-log.js';
import { type BatchConfig, readBatchConfig } from './config.js';
import { type MakeNotebook, planLectures } from './plan.js';
import { writeReport } from './report.js';
import { type Dataset, type ModelChoice, readDatasets, readModelChoice } from './sheets.js';
import { checkLecture, formatDag, formatSummary } from './status.js';
import { bringUpToDate, type Progress } from './work.js';

export interface BatchOptions {
  root?: string[];
  lecture?: string[];
  selected?: boolean;
  model?: string;
  cores?: number;
  force?: boolean;
  /** Makes nothing, and prints where the batch stands. */
  show?: 'summary' | 'dag';
  /** A file for the report. */
  report?: string;
  makeNotebook: MakeNotebook;
  progress: Progress;
  /** Takes the results. */
  print(text: string): void;
}

/** Each holds a decoded still, and more gain little. */
const USUAL_MOST_CORES = 4;

function chooseRows(datasets: Dataset[], config: BatchConfig, { lecture, selected }: BatchOptions): number[] {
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

function warnAboutModel({ name, path, file, filters }: ModelChoice, progress: Progress): void {
  if (!file) {
    if (path) progress.say(`${path} holds no model from "tafelbild train state": the untrained rule stands in.`);
    return;
  }
  const trained = cardOf(readModelFile(file), file).filters;
  if (trained !== filters) progress.say(`${name} uses the filters that it was trained with: ${trained || 'none'}`);
}

/** Makes what is stale of the lectures in a BilderSkript config, and gives what could not be done. */
export async function runBatch(file: string, options: BatchOptions): Promise<{ faults: string[] }> {
  const { show, report, force, makeNotebook, progress, print } = options;
  const config = readBatchConfig(file, options.root ?? []);
  const [datasets, model] = [readDatasets(config), readModelChoice(config, options.model)];
  if (!existsSync(config.project)) {
    throw new InputError(
      `${file} has its project in ${config.project}, which does not exist: say where it is with --root`,
    );
  }
  const rows = chooseRows(datasets, config, options);
  const cores = options.cores ?? Math.min(USUAL_MOST_CORES, availableParallelism());
  // Earlier rows are planned too, since they decide where a later one's pictures go.
  const planned = await planLectures(datasets.slice(0, Math.max(...rows) + 1), { config, model, cores, makeNotebook });
  const lectures = planned.filter(({ index }) => rows.includes(index));
  const toMake = show ? [] : lectures.filter(({ jobs }) => jobs.length > 0);
  const readOnly = toMake.length === 0;

  const lock = readOnly ? undefined : lockFolder(buildLogFolder(config), 'batch');
  const buildLog = new BuildLog(config, { readOnly });
  try {
    if (!readOnly) warnAboutModel(model, progress);
    for (const lecture of toMake) {
      const made = await bringUpToDate(lecture, { buildLog, progress, cores, force });
      const fresh = checkLecture(lecture, buildLog).jobs.filter(({ status }) => status === 'ok').length;
      print(`${lecture.name}: ${made || 'nothing'} made, ${fresh} of ${lecture.jobs.length} up to date\n`);
    }
    const statuses = lectures.map((lecture) => checkLecture(lecture, buildLog));
    if (show) print(show === 'dag' ? formatDag(statuses) : formatSummary(statuses));
    if (report) await writeReport(report, statuses, config, model);
  } finally {
    buildLog.close();
    lock?.release();
  }
  return { faults: lectures.flatMap(({ faults }) => faults) };
}
