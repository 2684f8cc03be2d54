import { type Command, Option } from 'commander';
import { InputError } from '../../common/index.js';
import { loadBatch } from '../../inference/index.js';
import { numberIn, repeated } from '../arguments.js';
import { openProgress } from '../progress.js';
import { runRecording } from '../run-recording.js';

const { runBatch } = await loadBatch();

type Options = Omit<Parameters<typeof runBatch>[1], 'report'> & { summary?: true; dag?: true; report?: string | true };

async function batch(file: string, { summary, dag, report, ...options }: Options): Promise<void> {
  const show = (dag && 'dag') ?? (summary && 'summary');
  const { faults } = await runBatch(file, {
    ...options,
    show,
    report: report === true ? 'report.html' : report,
    makeNotebook: runRecording,
    progress: openProgress(),
    print: (text) => process.stdout.write(text),
  });
  if (faults.length === 0) return;
  if (!show) throw new InputError(faults.join('\n'));
  console.error(faults.join('\n'));
}

export function define(command: Command): void {
  command
    .argument('<config>', "BilderSkript's config.yaml, which names datasets.csv and models.csv")
    .option('--root <dir>', 'where project_dir is on this machine; OLD=NEW moves any other folder', repeated)
    .option('--lecture <name>', 'only this one, by its name or its row from 0; may be repeated', repeated)
    .addOption(new Option('--selected', 'only the row that datasets_idx names').conflicts('lecture'))
    .option('--model <name>', 'instead of models_idx, by its name or its row from 0')
    .option('--cores <n>', 'how many pictures at once', numberIn({ min: 1, max: 64, whole: true }, 'Use 1 to 64.'))
    .option('--force', 'also make what is up to date')
    .option('--summary', 'make nothing, and print the state of each file')
    .addOption(new Option('--dag', 'make nothing, and print the graph for Graphviz').conflicts('summary'))
    .option('--report [file]', 'also write a report in HTML (default: report.html)')
    .action(batch);
}
