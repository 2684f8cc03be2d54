import type { Log } from '../common/index.js';
import { BoardTracker } from './boards/board-tracker.js';
import { type Checkpoint, SavedState } from './checkpoint.js';
import type { Trace } from './explain/trace.js';
import { type Detectors, openDetectors } from './models/detectors.js';
import { openTrainedModels } from './models/trained-model.js';
import { Decoder } from './observe/decoder.js';
import { Observer } from './observe/observer.js';
import { startOtherCores } from './other-cores.js';
import { connectPipeline } from './pipeline.js';
import { Blanker } from './room/blanking.js';
import type { Room } from './room/room.js';
import { Surveyor } from './room/surveyor.js';
import { Gate } from './scenes/gate.js';
import { LiveDrafts } from './scenes/live-drafts.js';
import { Reserve } from './scenes/reserve.js';
import { SceneFilter } from './scenes/scene-filter.js';
import { Warnings } from './scenes/warnings.js';
import { SlideTracker } from './slides/slide-tracker.js';
import type { Tracker } from './tracker.js';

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
  /** All the parts that an earlier pipeline of this lecture has saved. */
  checkpoint?: Checkpoint;
  /** With more than one, stills are decoded ahead, and their output comes a few stills later. */
  cores?: number;
  /** Whether the networks keep their working memory between stills. A device gives it back. */
  keepsMemory?: boolean;
  /** Is told what each step saw and decided. */
  trace?: Trace;
  log?: Log;
}

export type Pipeline = ReturnType<typeof connectPipeline> & { close(): Promise<void> };

/**
 * Rejects with an InputError if the checkpoint cannot be read: without it, the same ids would be given out again.
 * Detectors that are `lent` to it stay open.
 */
export async function openPipeline(options: PipelineOptions = {}, lent?: Omit<Detectors, 'close'>): Promise<Pipeline> {
  const { cores = 1, keepsMemory = true, provider, log, threshold, trace } = options;
  const otherCores = startOtherCores(cores);
  const closers: (() => Promise<void> | undefined)[] = [() => otherCores?.close()];
  const close = async (): Promise<void> => void (await Promise.all(closers.map((closer) => closer())));
  try {
    const models = await openTrainedModels({ folder: options.modelFolder, provider, log });
    closers.push(models.close);
    const { detector, text, ...own } = lent
      ? { ...lent, close: undefined }
      : await openDetectors({ provider, keepsMemory, log });
    closers.push(() => own.close?.());
    const saved = new SavedState(options.checkpoint);
    const trackers: Tracker[] = [new BoardTracker({ saved, trace }), new SlideTracker({ saved, trace })];
    const blanker = new Blanker(options.room ?? options.lastRoom);
    const surveyor = new Surveyor({ ...options, detector, text, objects: models.objects, otherCores, saved });
    const observer = new Observer({ detector, stateModel: models.state, trackers, saved, trace });
    const warnings = new Warnings(saved);
    const gate = new Gate({
      detector,
      text,
      warnings,
      isCalibrated: () => surveyor.isCalibrated,
      isMereGuess: (name) => surveyor.isMereGuess(name),
      saved,
      trace,
    });
    const filter = new SceneFilter({ threshold, saved, trace });
    const reserve = new Reserve({ trackers, gate, warnings, saved });
    const live = new LiveDrafts({ trackers, gate });
    saved.checkAllTaken();
    const decoder = new Decoder({ crop: otherCores?.crop, plan: (still) => observer.plan(still) });
    const parts = { blanker, surveyor, decoder, observer, trackers, gate, reserve, filter, warnings, live, saved };
    return { ...connectPipeline(parts), close };
  } catch (error) {
    await close();
    throw error;
  }
}
