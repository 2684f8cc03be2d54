import type { Still } from '../../capture/index.js';
import { InputError, type Log } from '../../common/index.js';
import { type Detector, openDetector } from '../models/detector/detector.js';
import { openTrainedModels, type TrainedModels } from '../models/trained-model.js';
import { Look } from '../observe/look.js';
import { Observer, type ObserverState } from '../observe/observer.js';
import { openPool, type Pool } from '../observe/pool.js';
import type { Room } from '../room/room.js';
import { type KeeperState, type Placed, RoomKeeper } from '../room/room-keeper.js';
import type { Composition } from '../scenes/composition.js';
import type { Scene } from '../scenes/scene.js';
import { type Checkpoint, checkpointOf, partsOf } from './checkpoint.js';
import { Desk } from './desk.js';

export interface PipelineOptions {
  mirror?: boolean;
  /** A room that someone has calibrated. */
  room?: Room;
  /** The room of the lecture before. */
  lastRoom?: Room;
  /** Scenes of less interest are dropped. */
  threshold?: number;
  /** Where stills wait for the survey. */
  spoolFolder?: string;
  /** ONNX Runtime's execution provider. */
  provider?: string;
  /** Holds `state.onnx`, `objects.onnx`, both or neither. */
  modelFolder?: string;
  /** All the parts that an earlier scribe of this lecture has saved. */
  checkpoint?: Checkpoint;
  /** With more than one, stills are prepared ahead on as many threads, and their notes come a few stills later. */
  cores?: number;
  log?: Log;
}

/** What some stills have brought. They need not be the latest: stills wait until the room is known. */
export interface PipelineOutput {
  compositions: Composition[];
  scenes: Scene[];
  /** For each still that was of no use, a line that names it and the cause. */
  skipped: string[];
  /** False while a slide is too new for a checkpoint to hold it. */
  isSettled: boolean;
  /** Given when it has changed. */
  room?: Room;
}

/** Takes the notes of one lecture: stills in, compositions and scenes out. One call at a time. */
export interface Pipeline {
  /** Shows it stills from all over a recording, so that the room is known from the start. */
  preview(samples: Iterable<Still> | AsyncIterable<Still>): Promise<void>;
  next(still: Still): Promise<PipelineOutput>;
  /** The scenes that this touches come with the next notes. */
  mark(seconds: number): Promise<void>;
  finish(): Promise<PipelineOutput>;
  /** The parts that have changed since the last call. */
  checkpoint(): Promise<Checkpoint>;
  close(): Promise<void>;
}

interface Progress {
  seconds: number;
  keeper: KeeperState;
  observer?: ObserverState;
}

interface Parts {
  keeper: RoomKeeper;
  desk: Desk;
  detector: Detector;
  models: TrainedModels;
  pool?: Pool;
  resumed?: Progress;
  log?: Log;
}

/** One still of something else is a fault of the camera, or somebody in front of it. This many, and it was moved. */
const STILLS_TO_BE_MOVED = 3;

const noNotes = (): PipelineOutput => ({ compositions: [], scenes: [], skipped: [], isSettled: true });

class LectureScribe implements Pipeline {
  readonly #ahead: (Placed & { look?: Promise<Look> })[] = [];
  #observer: Observer | undefined;
  #notes = noNotes();
  #seconds: number;
  #strangeStills = 0;

  constructor(private readonly parts: Parts) {
    this.#seconds = parts.resumed?.seconds ?? Number.NEGATIVE_INFINITY;
  }

  preview(samples: Iterable<Still> | AsyncIterable<Still>): Promise<void> {
    return this.parts.keeper.preview(samples);
  }

  async next(still: Still): Promise<PipelineOutput> {
    await this.#take(this.parts.keeper.next(still));
    return this.#handOver();
  }

  async mark(seconds: number): Promise<void> {
    this.parts.desk.editor.mark(seconds);
  }

  async finish(): Promise<PipelineOutput> {
    await this.#take(this.parts.keeper.finish());
    await this.#workDownTo(0);
    this.#notes.scenes.push(...(await this.parts.desk.finish()));
    return this.#handOver();
  }

  async checkpoint(): Promise<Checkpoint> {
    const progress: Progress = {
      seconds: this.#seconds,
      keeper: this.parts.keeper.save(),
      observer: this.#observer?.state ?? this.parts.resumed?.observer,
    };
    return checkpointOf({ ...this.parts.desk.save(), scribe: new Map([['progress', progress]]) });
  }

  async close(): Promise<void> {
    await this.parts.pool?.close();
    await this.parts.detector.close();
    await this.parts.models.close();
  }

  async #take(released: AsyncIterable<Placed>): Promise<void> {
    const { pool, resumed } = this.parts;
    for await (const { still, room } of released) {
      if (resumed && still.seconds <= resumed.seconds) continue;
      const observer = this.#observer?.room === room && fits(still, room) ? this.#observer : undefined;
      this.#ahead.push({ still, room, look: observer && pool?.look(still, observer.planFor(still.seconds)) });
      await this.#workDownTo(observer && pool ? pool.depth : 0);
    }
  }

  async #workDownTo(count: number): Promise<void> {
    while (this.#ahead.length > count) {
      const [{ still, room, look }] = this.#ahead.splice(0, 1);
      try {
        await this.#read(still, room, await look);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.#notes.skipped.push(error.message);
      }
      this.#seconds = still.seconds;
    }
  }

  async #read(still: Still, room: Room, prepared?: Look): Promise<void> {
    const { name, seconds, width, height } = still;
    if (!fits(still, room)) {
      this.#noteStrange();
      throw new InputError(
        `${name} has ${width}×${height} pixels, and the room ${room.size.width}×${room.size.height}`,
      );
    }
    const observer = this.#observerOf(room);
    const seen = await observer.observe(prepared ?? new Look(still));
    if (!seen) {
      this.#noteStrange();
      this.#notes.compositions.push({ still: name, seconds, people: [], boards: [], screens: [] });
      return;
    }
    this.#strangeStills = 0;
    this.parts.keeper.glance(seen.stage);
    const { composition, scenes } = await this.parts.desk.next(still, seen);
    this.#notes.compositions.push(composition);
    this.#notes.scenes.push(...scenes);
  }

  #observerOf(room: Room): Observer {
    if (this.#observer?.room === room) return this.#observer;
    const { desk, detector, resumed } = this.parts;
    const before = this.#observer?.state ?? resumed?.observer;
    this.#observer = new Observer({ room, detector, before, hides: (name, at) => desk.boards.hides(name, at) });
    this.#notes.room = room;
    return this.#observer;
  }

  #noteStrange(): void {
    if (++this.#strangeStills % STILLS_TO_BE_MOVED > 0) return;
    this.parts.log?.warn('the camera no longer shows the room that it knows: surveying again');
    this.parts.keeper.moved();
  }

  #handOver(): PipelineOutput {
    const notes = this.#notes;
    this.#notes = noNotes();
    return { ...notes, isSettled: this.parts.desk.isSettled };
  }
}

const fits = (still: Still, { size }: Room): boolean => still.width === size.width && still.height === size.height;

/** Rejects if the checkpoint is damaged. A scribe without it would give out the same ids again. */
export async function openPipeline(options: PipelineOptions = {}): Promise<Pipeline> {
  const { cores = 1, provider, log, threshold, checkpoint = new Map() } = options;
  const models = await openTrainedModels({ folder: options.modelFolder, provider, log });
  const desk = new Desk({ threshold, checkpoint, model: models.state });
  const resumed = partsOf(checkpoint, 'scribe').get('progress') as Progress | undefined;
  const detector = await openDetector({ provider, log });
  const keeper = new RoomKeeper({ ...options, detector, objects: models.objects, saved: resumed?.keeper });
  return new LectureScribe({
    keeper,
    desk,
    detector,
    models,
    resumed,
    log,
    pool: cores > 1 ? openPool(cores) : undefined,
  });
}
