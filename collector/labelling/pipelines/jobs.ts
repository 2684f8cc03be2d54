import { mkdirSync, rmSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { loadLabels } from '../../../inference/index.js';
import { listModulePlaces } from '../../sandbox/places.js';
import type { Grant, Sandbox } from '../../sandbox/sandbox.js';
import type { PictureFolders } from '../picture-folders.js';
import type { Request, Task, Tasks } from '../tasks.js';
import { after, before, loopAround, ofKind, reachedFrom } from './graph.js';
import { type Projects, SHIPPED, scriptFile } from './projects.js';
import type { Run, Runs, Step } from './runs.js';
import type { AnnoTask, Job, Outcome } from './script/job.js';

const { picturesUnder } = await loadLabels();

/** What pipelines work with. */
export interface Resources {
  runs: Runs;
  tasks: Tasks;
  folders: PictureFolders;
  projects: Projects;
  sandbox: Sandbox;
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
  rmSync(outputFolder, { recursive: true, force: true });
  for (const folder of [instance, pipe, outputFolder]) mkdirSync(folder, { recursive: true });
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

/** A script reads all of its run, since pictures come to it through tasks, and writes in its own folders. */
export function grantFor({ runs, folders }: Resources, { id, project, steps }: Run, job: Job): Grant {
  const pictures = ofKind(steps, 'datasource').map(({ folder = '' }) => folders.pathOf(folder));
  // The shipped scripts take a trained model by its path.
  const models = Object.values(job.arguments).filter((value) => isAbsolute(value) && /\.onnx$/i.test(value));
  const { instance, pipe, static: own } = job.contexts;
  return {
    read: [runs.pathOf(id), ...pictures, ...models, ...listModulePlaces(dirname(job.file))],
    write: [instance, pipe, job.outputFolder, ...(project === SHIPPED ? [] : [own])],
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
