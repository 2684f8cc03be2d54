import { type Log, messageOf } from '../../common/index.js';
import {
  type ModelStore,
  openPipelineProcess,
  type Pipeline,
  type PipelineOptions,
  type Room,
} from '../../inference/index.js';
import type { DeviceConfig } from '../config.js';
import type { KnownRoom } from '../known-room.js';

export interface PipelineSetup {
  openPipeline(options: Pick<PipelineOptions, 'checkpoint' | 'spoolFolder'>): Promise<Pipeline>;
  /** Keeps a surveyed room, to give the next lecture's survey a start. */
  saveRoom(room: Room): Promise<void>;
}

/** What all of this device's pipelines have in common. Each takes the settings and the room as they are by then. */
export function setUpPipelines(options: {
  settings: { readonly config: DeviceConfig };
  knownRoom: KnownRoom;
  models: ModelStore;
  log: Log;
}): PipelineSetup {
  const { settings, knownRoom, models, log } = options;
  const warn = (error: unknown): void => log.warn({ cause: messageOf(error) }, 'the new model cannot be put in place');
  return {
    async openPipeline(own) {
      // A lecture ends with the models that it began with.
      if (!own.checkpoint) await models.switchOver().catch(warn);
      const { threshold, provider, camera } = settings.config;
      const rooms = knownRoom.readForLecture();
      const mirror = camera.mirror || rooms.room?.mirror;
      return openPipelineProcess({ ...rooms, ...own, threshold, provider, mirror, modelFolder: models.folder, log });
    },
    saveRoom: (room) => knownRoom.keep(room),
  };
}
