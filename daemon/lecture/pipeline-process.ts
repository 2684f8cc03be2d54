import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Camera, openCamera } from '../../capture/index.js';
import { type Log, messageOf } from '../../common/index.js';
import { type ModelStore, openPipelineProcess, type Room, readRoom, writeRoom } from '../../inference/index.js';
import type { DeviceConfig } from '../config.js';
import { LAST_ROOM_FILE } from '../places.js';
import type { Desk } from './transcript.js';

export const cameraOf = ({ camera: { url, ...options } }: DeviceConfig, log: Log): Camera =>
  openCamera(url, { ...options, log });

/** The room as it was last surveyed only gives the next survey a start, so a damaged one is passed over. */
export function lastRoomIn(data: string, log: Log): Room | undefined {
  const file = join(data, LAST_ROOM_FILE);
  try {
    return existsSync(file) ? readRoom(file) : undefined;
  } catch (error) {
    log.warn({ cause: messageOf(error) }, 'the last room cannot be read; surveying afresh');
    return undefined;
  }
}

/** How this device's scribes are opened. Throws at once if the config names a room that cannot be read. */
export function scribesOf(options: {
  data: string;
  config: DeviceConfig;
  models: ModelStore;
  log: Log;
}): Pick<Desk, 'openPipeline' | 'onRoom'> {
  const { data, config, models, log } = options;
  const room = config.room === undefined ? undefined : readRoom(config.room);
  const { threshold, provider, camera } = config;
  const settings = {
    room,
    threshold,
    provider,
    mirror: camera.mirror || room?.mirror,
    modelFolder: models.folder,
    log,
  };
  const warn = (what: string) => (error: unknown) => log.warn({ cause: messageOf(error) }, what);
  return {
    async openPipeline(own) {
      // A lecture ends with the models that it began with.
      if (!own.checkpoint) await models.switchOver().catch(warn('the new model cannot be put in place'));
      return openPipelineProcess({ ...settings, ...own, lastRoom: lastRoomIn(data, log) });
    },
    async onRoom(surveyed) {
      if (!room) await writeRoom(join(data, LAST_ROOM_FILE), surveyed).catch(warn('the room cannot be written'));
    },
  };
}
