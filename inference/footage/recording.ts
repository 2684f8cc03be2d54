import { join } from 'node:path';
import {
  decodeStill,
  isRendered,
  type Picture,
  type Recording,
  resize,
  SkimError,
  type Still,
  sizeText,
  spread,
  toGrey,
} from '../../capture/index.js';
import { InputError } from '../../common/index.js';
import { median } from '../image/statistics.js';
import { type Detectors, openDetectors } from '../models/detectors.js';
import { openPipeline, type PipelineOptions } from '../open-pipeline.js';
import type { PipelineOutput } from '../pipeline.js';
import { lensOf } from '../room/survey/lens-finder.js';
import type { Networks } from '../room/survey/networks.js';
import { SURVEY_STILLS } from '../room/survey/survey.js';
import { correlateLayouts, GRID, SCAN_SIDE, scanFrames } from './frames.js';
import { followFootage, followPhotographs } from './pipeline.js';
import { isUpToDate, planFootage } from './plan.js';

export interface RecordingOptions extends PipelineOptions {
  /** Is told when a still has been read ahead, and when all have. */
  onScan?(isDone: boolean): void;
  /** Decodes all of a video, also where nothing seems to happen. */
  everyFrame?: boolean;
}

type Stills = Pick<Recording, 'stills' | 'sample'>;

/** A correlation of layouts that two stills of one camera reach, whatever has happened in the room between them. */
const SAME_VIEW = 0.45;
/** If this share of the stills has one size, the others are strays. */
const STRAYS = 0.9;
/** Seconds. Photographs that are further apart were taken one by one. */
const ONE_BY_ONE = 10;

/** The pipeline of a device, for stills that a fixed camera could have taken. */
async function* followCamera(
  recording: Stills,
  options: PipelineOptions,
  lent?: Omit<Detectors, 'close'>,
): AsyncGenerator<PipelineOutput> {
  const pipeline = await openPipeline(options, lent);
  try {
    await pipeline.preview(recording.sample(SURVEY_STILLS));
    for await (const still of recording.stills()) yield await pipeline.next(still);
    yield await pipeline.finish();
  } finally {
    await pipeline.close();
  }
}

/** Panoramas and fisheyes are twice as wide as high, or square. Nobody edits them, or holds them by hand. */
const mayBeRound = (aspect: number): boolean => [1, 2].some((round) => Math.abs(aspect - round) < 0.1);

const hasWideLens = async (still: Still): Promise<boolean> =>
  mayBeRound(still.width / still.height) && (await lensOf(still)).kind !== 'flat';

/** Undefined for a damaged still. */
async function reduce(still: Still): Promise<{ still: Still; grey: Picture } | undefined> {
  const picture = await decodeStill(still, { longSide: SCAN_SIDE }).catch((error: unknown) =>
    error instanceof InputError ? undefined : Promise.reject(error),
  );
  return picture && { still, grey: resize(toGrey(picture), GRID.size) };
}

type Sample = NonNullable<Awaited<ReturnType<typeof reduce>>>;

const hasMoved = ([a, b]: Sample[]): boolean =>
  sizeText(a.still) !== sizeText(b.still) || correlateLayouts(a, b) < SAME_VIEW;

/** A few stills tell how a folder must be read. A video can be cut anywhere, so all of it is scanned. */
export async function tellKind(recording: Recording): Promise<'camera' | 'footage' | 'photographs'> {
  const [samples, isVideo]: [Sample[], boolean] = [[], Boolean(recording.videos?.length)];
  if (isVideo && recording.aspect && !mayBeRound(recording.aspect)) return 'footage';
  for await (const still of recording.sample(isVideo ? 1 : SURVEY_STILLS))
    samples.push(...[await reduce(still)].flatMap((one) => one ?? []));
  if (samples.length === 0) return isVideo ? 'footage' : 'camera';
  const pairs = samples.slice(1).map((sample, at) => [samples[at], sample]);
  const isScreen = 2 * samples.filter(({ grey }) => isRendered(grey)).length > samples.length;
  const isFixed = 3 * pairs.filter(hasMoved).length <= 2 * pairs.length;
  const mayBeCall = 2 * samples.filter(({ grey }) => isRendered(grey, { inPart: true })).length > samples.length;
  if (!isVideo && !mayBeCall && isFixed) return 'camera';
  if (await hasWideLens(samples[0].still)) return 'camera';
  if (isVideo || isScreen || isFixed) return 'footage';

  const neighbours: Sample[][] = [];
  for (const sample of samples.slice(0, -1)) {
    for await (const still of recording.stills({ after: sample.still.name })) {
      const next = await reduce(still);
      if (next) neighbours.push([sample, next]);
      break;
    }
  }
  const gap = median(
    neighbours.map(([a, b]) => b.still.seconds - a.still.seconds),
    0,
  );
  const haveOneSize = pairs.every(([a, b]) => sizeText(a.still) === sizeText(b.still));
  const isOneByOne = recording.isUntimed || gap >= ONE_BY_ONE || !haveOneSize;
  return isOneByOne && 2 * neighbours.filter(hasMoved).length >= neighbours.length ? 'photographs' : 'footage';
}

/** A video is skimmed first, and decoded in full only if that may have missed something. */
async function planRecording(recording: Stills, options: RecordingOptions & Networks) {
  const attempt = async (isSkimming: boolean) => {
    const folder = options.spoolFolder && join(options.spoolFolder, isSkimming ? 'footage' : 'all-footage');
    const scan = await scanFrames(recording.stills({ isSkimming }), { folder, onStill: () => options.onScan?.(false) });
    return { ...scan, plan: scan.frames.length > 0 ? await planFootage(scan.frames, options) : undefined };
  };
  if (options.everyFrame) return attempt(false);
  const skimmed = await attempt(true).catch((error: unknown) =>
    error instanceof SkimError ? undefined : Promise.reject(error),
  );
  return skimmed?.frames.every((frame) => isUpToDate(frame, skimmed.plan)) ? skimmed : attempt(false);
}

/** Turns a recording of any kind into scenes. There is one output for each still, and one at the end. */
export async function* followRecording(
  recording: Recording,
  options: RecordingOptions,
): AsyncGenerator<PipelineOutput> {
  const { room, mirror, modelFolder, threshold, trace } = options;
  const anySize = recording.anySize ?? recording;
  // Each of these is somebody's word that the camera is fixed.
  const kind = room || mirror || modelFolder ? 'camera' : await tellKind(anySize);
  if (kind === 'camera') return yield* followCamera(recording, options);

  const { close, ...networks } = await openDetectors(options);
  try {
    const parts = { ...networks, threshold, trace };
    if (kind === 'photographs') return yield* followPhotographs(anySize.stills(), parts);
    const isMixed = (recording.count ?? 0) < STRAYS * (anySize.count ?? 0);
    const { plan, damaged, reads } = await planRecording(isMixed ? anySize : recording, { ...options, ...networks });
    options.onScan?.(true);
    if (plan) return yield* followFootage(plan, damaged, parts);
    const readSome = async function* (places: Iterable<number>) {
      for (const at of places) yield await reads[at]();
    };
    const sample = (count: number) => readSome(spread(reads.length, count));
    yield* followCamera({ sample, stills: () => readSome(reads.keys()) }, options, networks);
  } finally {
    await close();
  }
}
