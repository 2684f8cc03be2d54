import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Log, messageOf } from '../../common/index.js';
import {
  type ModelStore,
  openPipelineProcess,
  type Pipeline,
  type PipelineOptions,
  type Room,
  readRoom,
  writeRoom,
} from '../../inference/index.js';
import type { UnreadableFiles } from '../../sync/index.js';
import type { DeviceConfig } from '../config.js';
import { LAST_ROOM_FILE } from '../places.js';

export interface PipelineSetup {
  openPipeline(options: Pick<PipelineOptions, 'checkpoint' | 'spoolFolder'>): Promise<Pipeline>;
  /** Keeps a surveyed room, to give the next lecture's survey a start. */
  saveRoom(room: Room): Promise<void>;
}

/** What all of this device's pipelines have in common. Throws at once if the config names a room that cannot be read. */
export function setUpPipelines(options: {
  data: string;
  config: DeviceConfig;
  models: ModelStore;
  unreadable: UnreadableFiles;
  log: Log;
}): PipelineSetup {
  const { data, config, models, unreadable, log } = options;
  const { threshold, provider, camera } = config;
  const room = config.room === undefined ? undefined : readRoom(config.room);
  const settings = {
    room,
    threshold,
    provider,
    mirror: camera.mirror || room?.mirror,
    modelFolder: models.folder,
    log,
  };
  const roomFile = join(data, LAST_ROOM_FILE);
  const warn = (what: string) => (error: unknown) => log.warn({ cause: messageOf(error) }, what);
  return {
    async openPipeline(own) {
      // A lecture ends with the models that it began with.
      if (!own.checkpoint) await models.switchOver().catch(warn('the new model cannot be put in place'));
      const lastRoom = existsSync(roomFile) ? unreadable.readOrPutAside(roomFile, () => readRoom(roomFile)) : undefined;
      return openPipelineProcess({ ...settings, ...own, lastRoom });
    },
    async saveRoom(surveyed) {
      // A lecture in the dark must not wipe out what the others have shown.
      if (!room && surveyed.surfaces.length > 0)
        await writeRoom(roomFile, surveyed).catch(warn('the room cannot be written'));
    },
  };
}
