import { join } from 'node:path';
import type { Log } from '../../common/index.js';
import type { DeviceConfig } from '../config.js';
import { tellDaemon } from '../control.js';
import { withConfirmedRoom } from '../known-room.js';
import { MODEL_FOLDER } from '../places.js';
import { withRemoteSettings } from '../remote-settings.js';
import type { Status } from '../status.js';
import { checkClock, checkDisk, checkGpio, checkTemperature } from './board-checks.js';
import { type CameraCheck, checkCamera } from './camera-checks.js';
import { type Finding, ok, skipped, warning } from './finding.js';
import { checkBroker, checkTimetable } from './network-checks.js';
import { checkSpeed } from './speed.js';

export const statusIfRunning = (data: string): Promise<Status | undefined> =>
  tellDaemon(data, { command: 'status' }).catch(() => undefined);

/** A lecture has the camera to itself, and in a pause nobody may take a still. */
export function checkCameraUnlessInUse(
  config: DeviceConfig,
  { data, daemon, log }: { data: string; daemon?: Status; log: Log },
): Promise<CameraCheck> | CameraCheck {
  if (daemon?.lecture) return { findings: [skipped('Camera', 'a lecture is open: try again when it has stopped')] };
  if (daemon?.isAiming) return { findings: [skipped('Camera', 'the aiming page is open, and shows the same')] };
  return checkCamera(config, join(data, MODEL_FOLDER), log);
}

function judgeDaemon(status: Status | undefined): Finding {
  if (!status)
    return warning('Daemon', 'it does not answer', 'run "sudo tafelbild setup", or read "journalctl -u tafelbild"');
  const text = `${status.state}, ${status.unsent} unsent`;
  return status.fault ? warning('Daemon', `${text}. ${status.fault}`) : ok('Daemon', text);
}

/** Checks all that a device needs, and changes nothing. */
export async function* examine(options: {
  data: string;
  config: DeviceConfig;
  root: string;
  log: Log;
}): AsyncGenerator<Finding> {
  const { data, root, log } = options;
  const config = withConfirmedRoom(withRemoteSettings(options.config, data), data);
  const daemon = await statusIfRunning(data);
  yield judgeDaemon(daemon);
  yield checkClock(config, root);
  yield checkDisk(config, data);
  yield await checkGpio(config, { root, daemon, log });
  yield await checkBroker(config);
  yield await checkTimetable(config);
  const { findings, still, room } = await checkCameraUnlessInUse(config, { data, daemon, log });
  yield* findings;
  yield still && room ? await checkSpeed(config, still, room, log) : skipped('Speed', 'it needs a still of the room');
  yield checkTemperature(root);
}
