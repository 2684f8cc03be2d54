import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { loadLabels } from '../../../inference/index.js';
import type { PictureFolders } from '../picture-folders.js';
import type { Request, Task, Tasks } from '../tasks.js';
import { after, before, loopAround, ofKind, reachedFrom } from './graph.js';
import { type Projects, scriptFile } from './projects.js';
import type { Run, Runs, Step } from './runs.js';
import type { AnnoTask, Job, Outcome } from './script/job.js';

const { picturesUnder } = await loadLabels();

/** What pipelines work with. */
export interface Resources {
  runs: Runs;
  tasks: Tasks;
  folders: PictureFolders;
  projects: Projects;
}

export type ScriptStep = Step & { kind: 'script' };

const tasksOf = (tasks: Tasks, steps: Step[]): Task[] =>
  steps.flatMap(({ task }) => (task === undefined ? [] : (tasks.get(task) ?? [])));

/** All that a script may read, with its folders made. */
export function jobFor(
  { runs, tasks, folders, projects }: Resources,
  { id, project, steps }: Run,
  step: ScriptStep,
): Job {
  // A loop hands on what came into it.
  const inputs = [...reachedFrom(before(steps, step), (input) => (input.kind === 'loop' ? before(steps, input) : []))];
  const outputs = after(steps, step);
  const loop = loopAround(steps, step);
  const annoTasksOf = (some: Step[]): AnnoTask[] =>
    tasksOf(tasks, some).map((task) => ({
      ...task.definition,
      labels: task.tree,
      requested: tasks.requested(task.id),
      labelled: tasks.labelled(task),
    }));

  const [instance, pipe] = [runs.pathOf(id, 'instances', step.number), runs.pathOf(id, 'pipe')];
  const outputFolder = runs.pathOf(id, 'outputs', step.number, step.iteration);
  for (const folder of [instance, pipe]) mkdirSync(folder, { recursive: true });
  rmSync(outputFolder, { recursive: true, force: true });
  return {
    file: scriptFile(projects.folderOf(project), step.path),
    arguments: Object.fromEntries(Object.entries(step.arguments).map(([name, { value }]) => [name, value])),
    iteration: step.iteration,
    loop: loop && { isBroken: loop.isBroken ?? false },
    contexts: { instance, pipe, static: projects.folderOf(project) },
    outputFolder,
    datasources: ofKind(inputs, 'datasource').map(({ name, folder = '' }) => {
      const path = folders.pathOf(folder);
      return { name, path, pictures: picturesUnder(path).map((file) => join(path, file)) };
    }),
    tasksBefore: annoTasksOf(inputs),
    tasksAfter: annoTasksOf(outputs),
    kindsAfter: outputs.map(({ kind }) => kind),
  };
}

/** Hands what a script made to every element after it that takes such a thing. */
export function broadcast(
  { runs, tasks }: Resources,
  { id, steps }: Run,
  step: Step,
  outcome: Outcome & { requests: Request[] },
): void {
  const takers = after(steps, step);
  for (const task of tasksOf(tasks, takers)) tasks.request(task, outcome.requests);
  for (const output of outcome.outputs) {
    for (const { number } of ofKind(takers, output.kind === 'download' ? 'dataExport' : 'visualOutput')) {
      runs.addOutput(id, { ...output, element: number, iteration: step.iteration });
    }
  }
  const loop = loopAround(steps, step);
  if (loop && outcome.breaksLoop) loop.isBroken = true;
}
