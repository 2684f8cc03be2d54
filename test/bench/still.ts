import { join } from 'node:path';
import sharp from 'sharp';
import { type Box, openRecording, type Picture, type Recording, type Still } from '../../capture/index.js';
import { paceGarbageCollector } from '../../common/index.js';
import { BoardTracker } from '../../inference/boards/board-tracker.js';
import { openPipeline, type Room, SlideTracker, SURVEY_STILLS, Surveyor, viewMapsOf } from '../../inference/index.js';
import { DecodedStill } from '../../inference/observe/decoded-still.js';
import { PeopleFinder } from '../../inference/observe/people-finder.js';
import { Follower } from '../../inference/room/follower.js';
import { SceneFilter } from '../../inference/scenes/scene-filter.js';
import { startPeers } from './dewarp-peers.js';
import { need } from './needs.js';
import { staged, stagedRoom, surveyed, WIDE_SEEDS } from './rehearsals.js';
import { Stopwatch } from './stopwatch.js';
import { printFigures, printTable } from './tables.js';
import { cpuMilliseconds, interleaved, mean, timed } from './timing.js';

/** After a change a surface is looked at a few more times. These stills pass before a room counts as at rest. */
const [SETTLING_STILLS, RESTING_STILLS] = [35, 60];
const ROUNDS = 10;

// As in the process of `run`.
paceGarbageCollector({ megabytes: 32 });

interface Rehearsal {
  folder: string;
  recording: Recording;
  room: Room;
}

async function rehearsal(seed?: number): Promise<Rehearsal> {
  need('shared', 'python3-opencv');
  const folder = join(seed ? stagedRoom(seed) : staged('fisheye'), 'stills');
  return { folder, recording: await openRecording(folder), room: await surveyed(folder, { mirror: !seed }) };
}

/** All that libjpeg must do to reach the stage: decode the entropy codes above it and in it, and little else. */
function cheapestDecode({ bytes, width }: Still, stage: Box): Promise<Buffer> {
  const [left, top, across, down] = [stage.left, stage.top, stage.width, stage.height].map((side) =>
    Math.floor(side / 16),
  );
  // Asked for exactly an eighth, sharp decodes at a quarter.
  const tiny = sharp(bytes).resize({ width: width / 16, kernel: 'nearest' });
  return tiny.extract({ left, top, width: across, height: down }).raw().toBuffer();
}

function stageOf(room: Room): Box {
  const stage = viewMapsOf(room).find(({ name }) => name === 'stage');
  if (!stage) throw new Error('the room has no stage');
  return stage.map.region;
}

function watchStages(): Stopwatch {
  const stopwatch = new Stopwatch();
  stopwatch.watch('cutting the stage out of the JPEG', DecodedStill.prototype, 'readBlockLevels');
  stopwatch.watch('decoding and dewarping', DecodedStill.prototype, 'dewarp');
  stopwatch.watch('finding people', PeopleFinder.prototype, 'find');
  stopwatch.watch('registration', Follower.prototype, 'follow');
  stopwatch.watch('boards', BoardTracker.prototype, 'update');
  stopwatch.watch('slides', SlideTracker.prototype, 'update');
  stopwatch.watch('interest, and encoding pages', SceneFilter.prototype, 'select');
  stopwatch.watch('watching for new surfaces', Surveyor.prototype, 'review');
  stopwatch.watch('watching for new surfaces', Surveyor.prototype, 'lookAgain');
  stopwatch.watch('watching for new surfaces', Surveyor.prototype, 'settle');
  return stopwatch;
}

/** Gives the time against OpenCV's. */
async function wholeLecture({ folder, recording, room }: Rehearsal): Promise<number> {
  const surfaces = viewMapsOf(room).map(({ map }) => map);
  const [peers, stage, count] = [startPeers(surfaces), stageOf(room), recording.count ?? 1];
  const pipeline = await openPipeline({ mirror: room.mirror });
  const survey = (await cpuMilliseconds(() => pipeline.preview(recording.sample(SURVEY_STILLS)))) / count;
  const stopwatch = watchStages();
  try {
    const contenders = {
      ours: timed((still: Still) => pipeline.next(still)),
      openCv: (still: Still) => peers.openCv(join(folder, still.name)),
      floor: timed((still: Still) => cheapestDecode(still, stage)),
    };
    const ms = await interleaved(contenders, recording.stills(), { warmUps: 0 });
    const lecture = ms.ours + (await cpuMilliseconds(() => pipeline.finish())) / count;
    const stages = [...stopwatch.milliseconds].map(([name, total]): [string, number] => [`  ${name}`, total / count]);
    printTable(`Where a still's time goes, as the mean of ${count}`, [
      ['', 'CPU ms'],
      ['Tafelbild', survey + lecture],
      ...stages,
      ['  the rest', lecture - stages.reduce((sum, [, spent]) => sum + spent, 0)],
      ['  its share of the survey', survey],
      ['OpenCV imdecode and remap alone', ms.openCv],
      ["Floor: sharp's cheapest decode of the stage", ms.floor],
    ]);
    printFigures('Everything for one still', [
      { name: "against OpenCV's decode and remap", value: (survey + lecture) / ms.openCv },
      { name: 'the same in a room that is known', value: lecture / ms.openCv },
      { name: 'against the floor of entropy decoding', value: (survey + lecture) / ms.floor },
    ]);
    return (survey + lecture) / ms.openCv;
  } finally {
    stopwatch.stop();
    peers.close();
    await pipeline.close();
  }
}

async function atRest({ recording, room }: Rehearsal): Promise<void> {
  const [pipeline, stage] = [await openPipeline({ room }), stageOf(room)];
  for await (const still of recording.sample(1)) {
    // Each has bytes of its own, so that nothing learnt from one file serves the next.
    const stills = function* (): Generator<Still> {
      for (let i = 0; i < SETTLING_STILLS + RESTING_STILLS; i++)
        yield { ...still, seconds: 2 * i, bytes: Buffer.from(still.bytes) };
    };
    const contenders = {
      ours: timed((same: Still) => pipeline.next(same)),
      floor: timed((same: Still) => cheapestDecode(same, stage)),
    };
    const ms = await interleaved(contenders, stills(), { warmUps: SETTLING_STILLS });
    printFigures('A still in which nothing has changed', [
      { name: 'Tafelbild', value: ms.ours, unit: 'ms' },
      { name: "against sharp's cheapest decode of the stage", value: ms.ours / ms.floor, atMost: 1.3 },
    ]);
  }
  await pipeline.close();
}

export async function run(): Promise<void> {
  const fisheye = await rehearsal();
  await wholeLecture(fisheye);
  await atRest(fisheye);
}

export async function runRooms(): Promise<void> {
  const ratios: number[] = [];
  for (const seed of WIDE_SEEDS) ratios.push(await wholeLecture(await rehearsal(seed)));
  printFigures('In rooms drawn by lot', [
    { name: "against OpenCV's decode and remap", value: mean(ratios), atMost: 0.4 },
  ]);
}

/** Rolls a view to the side, which makes another slide of it. */
function rolled(view: Picture, share: number): Picture {
  const [data, stride] = [new Uint8Array(view.data.length), view.width * view.channels];
  const cut = Math.round(share * view.width) * view.channels;
  for (let row = 0; row < data.length; row += stride) {
    data.set(view.data.subarray(row + cut, row + stride), row);
    data.set(view.data.subarray(row, row + cut), row + stride - cut);
  }
  return { ...view, data };
}

/** The lecture ten times over, with other slides each time. Its last round runs beside a pipeline that has just begun. */
export async function runLong(): Promise<void> {
  const { recording, room } = await rehearsal();
  const [old, fresh] = [await openPipeline({ room }), await openPipeline({ room })];
  const { update } = SlideTracker.prototype;
  let round = 0;
  SlideTracker.prototype.update = function (views) {
    const surfaces = views.surfaces.map((surface) => ({
      ...surface,
      view: surface.kind === 'screen' && surface.view ? rolled(surface.view, (ROUNDS - 1 - round) / ROUNDS) : undefined,
    }));
    return update.call(this, { ...views, surfaces });
  };
  const slides = new Set<string>();
  const feedOld = async (still: Still): Promise<void> => {
    const seconds = still.seconds + round * 2 * (recording.count ?? 0);
    const { scenes } = await old.next({ ...still, seconds, bytes: Buffer.from(still.bytes) });
    for (const { id, kind } of scenes) if (kind === 'slide') slides.add(id);
  };
  try {
    for (; round < ROUNDS - 1; round++) for await (const still of recording.stills()) await feedOld(still);
    const feedFresh = (still: Still) => fresh.next({ ...still, bytes: Buffer.from(still.bytes) });
    const ms = await interleaved({ old: timed(feedOld), fresh: timed(feedFresh) }, recording.stills());
    printFigures('At ten times the stills and slides', [
      { name: 'slides known', value: slides.size },
      { name: "time for a still, against the first round's", value: ms.old / ms.fresh, atMost: 1.2 },
    ]);
  } finally {
    SlideTracker.prototype.update = update;
    await Promise.all([old.close(), fresh.close()]);
  }
}
