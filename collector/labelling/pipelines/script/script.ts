// Loads no package, so that a small script starts in a moment. The collector checks what comes of it.

import { copyFileSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { format } from 'node:util';
import type { LabelledPicture } from '../../../../inference/index.js';
import type { FoundPicture } from '../../tasks.js';
import type { Proposals } from '../requests.js';
import type { AnnoTask, FileContext, Job, Outcome, Output } from './job.js';

/** LOST's script model, with its names in camel case. */
export interface Script {
  inp: {
    datasources: Job['datasources'];
    annoTasks: AnnoTask[];
    /** What people have finished in the tasks before this script, in all rounds. */
    imgAnnos: FoundPicture[];
  };
  outp: {
    annoTasks: AnnoTask[];
    /** Asks every task after this script for a picture. One that comes with labels keeps them, and their makers. */
    requestAnnos(picture: string | LabelledPicture, proposals?: Proposals): void;
    addDataExport(file: string): void;
    addVisualOutput(content: { imgPath?: string; html?: string }): void;
  };
  /** The round of the loop, from 0. */
  iteration: number;
  getArg(name: string): string;
  getPath(name?: string, context?: FileContext): string;
  logger: Record<'debug' | 'info' | 'warning' | 'error', (...words: unknown[]) => void>;
  updateProgress(percent: number): void;
  /** The round runs to its end, and the loop then lets the pipeline go on. */
  breakLoop(): void;
  loopIsBroken(): boolean;
}

const logAs =
  (level: string) =>
  (...words: unknown[]): void =>
    console.log(`${level}${format(...words)}`);

function existing(file: string): string {
  if (statSync(file, { throwIfNoEntry: false })?.isFile()) return resolve(file);
  throw new Error(`${file} is no file: check the path`);
}

function createOutput(job: Job, { annoRequests, outputs }: Outcome): Script['outp'] {
  function needs(kind: string, call: string): void {
    if (!job.kindsAfter.includes(kind)) throw new Error(`${call} needs a ${kind}: name one in the script's peOut`);
  }
  /** Outputs are copies, since the next round may write the same file again. */
  function newOutput(kind: Output['kind'], name: string): string {
    const file = join(job.outputFolder, String(outputs.length), name);
    mkdirSync(dirname(file), { recursive: true });
    outputs.push({ kind, file });
    return file;
  }
  function nameOf(path: string): string {
    const source = job.datasources.find((source) => path.startsWith(`${source.path}/`));
    return source ? relative(dirname(source.path), path) : basename(path);
  }

  return {
    annoTasks: job.tasksAfter,
    requestAnnos(subject, proposals = {}) {
      needs('annoTask', 'requestAnnos');
      const path = existing(typeof subject === 'string' ? subject : (subject.path ?? subject.file));
      const bare: LabelledPicture = { file: path, unit: 'shares', labels: [], annotations: [] };
      const known = typeof subject === 'string' ? bare : subject;
      const file = known === bare || job.datasources.length > 0 ? nameOf(path) : known.file;
      annoRequests.push({
        picture: { ...known, file, path, iteration: job.iteration },
        proposals: structuredClone(proposals),
      });
    },
    addDataExport(file) {
      needs('dataExport', 'addDataExport');
      copyFileSync(existing(file), newOutput('download', basename(file)));
    },
    addVisualOutput({ imgPath, html }) {
      needs('visualOutput', 'addVisualOutput');
      if (imgPath !== undefined) copyFileSync(existing(imgPath), newOutput('picture', basename(imgPath)));
      if (html !== undefined) writeFileSync(newOutput('html', 'report.html'), html);
    },
  };
}

/** The object that a script is handed, and what it has done with it so far. */
export function openScript(job: Job, onProgress: (percent: number) => void) {
  const outcome: Outcome = { annoRequests: [], outputs: [], breaksLoop: false };
  let shownPercent = 0;

  const script: Script = {
    inp: {
      datasources: job.datasources,
      annoTasks: job.tasksBefore,
      imgAnnos: job.tasksBefore.flatMap(({ labelled }) => labelled),
    },
    outp: createOutput(job, outcome),
    iteration: job.iteration,
    getArg(name) {
      if (Object.hasOwn(job.arguments, name)) return job.arguments[name];
      throw new Error(`there is no argument ${JSON.stringify(name)}: declare it in the script's ARGUMENTS`);
    },
    getPath(name = '', context = 'instance') {
      if (Object.hasOwn(job.contexts, context)) return join(job.contexts[context], name);
      throw new Error(`${JSON.stringify(context)} is no context: use instance, pipe or static`);
    },
    logger: { debug: logAs('Debug: '), info: logAs(''), warning: logAs('Warning: '), error: logAs('Error: ') },
    updateProgress(percent) {
      const whole = Math.min(Math.max(Math.round(percent), 0), 100) || 0;
      if (whole !== shownPercent) onProgress(whole);
      shownPercent = whole;
    },
    breakLoop() {
      if (!job.loop) throw new Error('breakLoop was called outside a loop: add a loop element, or remove the call');
      outcome.breaksLoop = true;
    },
    loopIsBroken: () => outcome.breaksLoop || (job.loop?.isBroken ?? false),
  };

  return { script, outcome };
}
