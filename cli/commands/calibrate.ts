import { existsSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import type { Command } from 'commander';
import { isCameraUrl, openCamera, openRecording, readStillFile, type Still, sizeText } from '../../capture/index.js';
import { createLog, InputError, messageOf, readText, writeAtomically } from '../../common/index.js';
import { legibilityOf, sketchOf, surveyRoom, writeRoom } from '../../inference/index.js';
import { intervalSeconds, numberIn } from '../arguments.js';
import { withNetworks } from '../networks.js';

interface Options {
  out: string;
  mirror?: boolean;
  stills: number;
  interval?: number;
  models?: string;
}

/** More than a lecture takes: a room file is not corrected by later stills. */
const STILLS = 8;

async function* takeStills(source: string, { stills, interval }: Options): AsyncGenerator<Still> {
  if (existsSync(source) || !isCameraUrl(source)) {
    if (/\.(jpe?g|png|webp|insp)$/i.test(source)) yield await readStillFile(source);
    else
      yield* (
        await openRecording(source, { interval, onSkip: (message) => console.error(`Skipped: ${message}`) })
      ).sample(stills);
    return;
  }
  const camera = openCamera(source, { interval, log: createLog('warn') });
  if (camera.recording) {
    yield* (await camera.recording()).sample(stills);
    return;
  }
  console.error(`Taking ${stills} stills with ${camera.label}. It helps to show a slide, and to write on each board.`);
  let taken = 0;
  for await (const still of camera.stills()) {
    yield still;
    if (++taken === stills) return;
  }
}

/** Says where the picture goes. Nothing is overwritten but an earlier room and its picture. */
function sketchFileFor(out: string): string {
  const isRoom = (): boolean =>
    statSync(out).isFile() && (statSync(out).size === 0 || /\bsurfaces"?\s*:/.test(readText(out)));
  if (existsSync(out) && !isRoom())
    throw new InputError(`${out} is not a room file, and is left alone: name another, such as room.yaml`);
  const { dir, name, ext, base } = parse(out);
  const file = join(dir, `${/^\.ya?ml$/i.test(ext) ? name : base}.jpg`);
  if (existsSync(file) && !existsSync(out)) return join(dir, `${base}.jpg`);
  return file;
}

async function calibrate(source: string, options: Options): Promise<void> {
  const sketchFile = sketchFileFor(options.out);
  const stills: Still[] = [];
  for await (const still of takeStills(source, options)) stills.push(still);
  const room = await withNetworks(options.models, (networks) =>
    surveyRoom(stills, { ...networks, mirror: options.mirror }),
  );

  // From the middle of a lecture, when something is on show. A damaged still gives way to the next.
  const fitting = stills.filter((still) => sizeText(still) === sizeText(room.size));
  let sketch: Uint8Array | undefined;
  for (const still of [...fitting.slice(fitting.length >> 1), ...fitting])
    sketch ??= await sketchOf(room, still).catch(() => undefined);
  try {
    await writeRoom(options.out, room);
    if (sketch) await writeAtomically(sketchFile, sketch);
  } catch (error) {
    throw new InputError(
      `${options.out} cannot be written (${messageOf(error)}): name a file in a folder that you may write to`,
    );
  }

  const { lens, size, surfaces } = room;
  console.log(
    `${options.out}: ${lens.kind} lens${'fov' in lens ? ` of ${Math.round(lens.fov)}°` : ''}, stills of ${sizeText(size)} pixels`,
  );
  for (const { line } of legibilityOf(room)) console.log(`  ${line}`);
  if (surfaces.length === 0) {
    console.log(
      `  No board or screen was found: switch the lights and the projector on and try again, or enter the corners in ${options.out}`,
    );
  }
  console.log(`${sketchFile}: boards in green, screens in orange, the stage in blue`);
}

export function define(command: Command): void {
  command
    .argument('<source>', "a folder of stills, a video, one still, or a camera's URL")
    .requiredOption('--out <file>', 'the room file to write, such as room.yaml; a picture goes beside it')
    .option('--mirror', 'the camera gives mirrored stills')
    .option(
      '--stills <count>',
      'how many stills to look at',
      numberIn({ min: 1, max: 40, whole: true }, 'Use a count from 1 to 40.'),
      STILLS,
    )
    .option('--interval <seconds>', 'the time between stills', intervalSeconds)
    .option('--models <folder>', 'use the models that "train" wrote there')
    .action(calibrate);
}
