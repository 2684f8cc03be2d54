// What passes between the collector and a script's process.

import type { Leaf } from '../../../../inference/index.js';
import type { TaskDefinition } from '../../configuration.js';
import type { FoundPicture } from '../../tasks.js';
import type { AnnoRequest } from '../requests.js';

export type FileContext = 'instance' | 'pipe' | 'static';

export type AnnoTask = TaskDefinition & {
  /** What may be given. */
  labels: Leaf[];
  /** All that was asked for in any round, as it was proposed. */
  requested: FoundPicture[];
  /** All that people have finished in any round. */
  labelled: FoundPicture[];
};

export interface Job {
  file: string;
  arguments: Record<string, string>;
  iteration: number;
  /** Missing outside a loop. */
  loop?: { isBroken: boolean };
  contexts: Record<FileContext, string>;
  /** Where copies of what the script hands out are kept. */
  outputFolder: string;
  /** `pictures` are the paths of all in the folder and below it. */
  datasources: { name: string; path: string; pictures: string[] }[];
  tasksBefore: AnnoTask[];
  tasksAfter: AnnoTask[];
  kindsAfter: string[];
}

export interface Output {
  kind: 'download' | 'picture' | 'html';
  file: string;
}

/** All that a script did. It takes effect at once or not at all, so a script that was cut off can simply run again. */
export interface Outcome {
  annoRequests: AnnoRequest[];
  outputs: Output[];
  breaksLoop: boolean;
}

export type Order = { run: Job } | { describe: string[] };

export type Report = { progress: number } | { result: unknown } | { error: string };
