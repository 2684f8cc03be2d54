// Runs as the web page and the API show them.

import { basename } from 'node:path';
import type { Progress } from '../tasks.js';
import type { Engine } from './engine.js';
import type { Resources } from './jobs.js';
import type { Run, Step, StoredOutput } from './runs.js';

export type State = Step['state'] | 'labelling';

export type StepView = Step & {
  /** A script's, once it has had its turn. */
  percent?: number;
  progress?: Progress;
  outputs: (Pick<StoredOutput, 'kind' | 'iteration'> & { name: string; url: string })[];
};

export interface RunSummary extends Pick<Run, 'id' | 'title' | 'pipeline'> {
  startedAt: string;
  state: State;
}

export interface RunView extends RunSummary {
  elements: StepView[];
}

function stateOf(steps: Step[]): State {
  const running = steps.filter(({ state }) => state === 'running');
  if (steps.some(({ state }) => state === 'failed')) return 'failed';
  if (running.length === 0) return 'finished';
  return running.some(({ kind }) => kind === 'annoTask') ? 'labelling' : 'running';
}

export function summariseRun({ id, title, pipeline, startedMs, steps }: Run): RunSummary {
  return { id, title, pipeline, startedAt: new Date(startedMs).toISOString(), state: stateOf(steps) };
}

export function describeRun(run: Run, { runs, tasks }: Resources, engine: Engine): RunView {
  const outputs = runs.outputsOf(run.id);
  const elements = run.steps.map((step) => ({
    ...step,
    percent: engine.percentOf(run.id, step),
    progress: step.task === undefined ? undefined : tasks.progressOf(step.task),
    outputs: outputs
      .filter(({ element }) => element === step.number)
      .map(({ id, kind, iteration, file }) => ({
        kind,
        iteration,
        name: basename(file),
        url: `/api/pipelines/runs/${run.id}/outputs/${id}`,
      })),
  }));
  return { ...summariseRun(run), elements };
}
