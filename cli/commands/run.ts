import { join } from 'node:path';
import type { Command } from 'commander';
import { counted } from '../../common/index.js';
import { intervalSeconds, numberIn } from '../arguments.js';
import { type RunOptions, runRecording } from '../run-recording.js';

type Options = Omit<RunOptions, 'source' | 'room'> & { room?: string; models?: string };

/** The pipeline has a process of its own, so most runs need none of it in this one. */
const loadInference = () => import('../../inference/index.js');

async function run(first: string, more: string[], options: Options): Promise<void> {
  const source = [first, ...more];
  if (options.models !== undefined) (await loadInference()).checkHoldsModels(options.models);
  const calibrated = options.room === undefined ? undefined : (await loadInference()).readRoom(options.room);
  const room = calibrated && { ...calibrated, mirror: options.mirror || calibrated.mirror };
  const { scenes } = await runRecording({ ...options, source, room, modelFolder: options.models });
  const count = (kind: string): string => counted(scenes.filter((scene) => scene.kind === kind).length, kind);
  console.log(`${join(options.out, 'notebook.pdf')}: ${count('board')}, ${count('slide')}`);
}

export function define(command: Command): void {
  command
    .argument('<recording>', 'a folder of stills, or a video')
    .argument('[more...]', 'further parts of the same lecture, in order')
    .requiredOption('--out <folder>', 'where to write the notebook')
    .option('--mirror', 'the camera gives mirrored stills')
    .option('--interval <seconds>', 'the time between stills, instead of their own times', intervalSeconds)
    .option(
      '--stream <number>',
      'the video stream to read, instead of the one with the most writing',
      numberIn({ min: 0, max: 999, whole: true }, 'Use its number, such as 0 for the first.'),
    )
    .option('--every-frame', 'decode all of a video, also where nothing seems to happen')
    .option('--chapters <file>', 'also write the scenes there as WebVTT chapters')
    .option('--room <file>', 'a room file from "calibrate", instead of a survey')
    .option('--models <folder>', 'use the models that "train" wrote there')
    .option('--deck <path>', 'the slides as a PDF or a folder of pictures, to match the pages with')
    .option(
      '--threshold <interest>',
      'drop scenes of less interest',
      numberIn({ min: 0, max: 1 }, 'Use a number from 0 to 1, such as 0.4.'),
    )
    .option(
      '--top <count>',
      'keep only the most interesting scenes',
      numberIn({ min: 1, max: 1e6, whole: true }, 'Use a count, such as 10.'),
    )
    .option('--title <text>', "the notebook's title, instead of the recording's name")
    .option(
      '--cores <count>',
      'how many cores to use, instead of all',
      numberIn({ min: 1, max: 64, whole: true }, 'Use a count, such as 2.'),
    )
    .option('--explain <folder>', 'also write there what each step saw and decided; it shows the audience')
    .action(run);
}
