import { InputError } from '../../common/index.js';
import { DEFAULT_INTERVAL_SECONDS } from '../recordings/recording.js';
import { type Address, parseAddress } from './address.js';
import type { Camera, CameraOptions } from './camera.js';
import { commandDriver, gphoto2Driver, rpicamDriver } from './command.js';
import { LiveCamera } from './live-camera.js';
import { oscDriver } from './osc.js';
import { Replay } from './replay.js';
import type { Driver } from './shutter.js';
import { snapshotDriver } from './snapshot.js';
import { rtspDriver, v4l2Driver } from './stream.js';
import { watchDriver } from './watched-folder.js';

type Opener = (address: Address, options: CameraOptions) => Camera;

const live =
  (driverOf: (address: Address, options: CameraOptions) => Driver): Opener =>
  (address, options) =>
    new LiveCamera(address, driverOf(address, options), options);

const cameras = new Map<string, Opener>([
  ['osc', live(oscDriver)],
  ['rpicam', live(rpicamDriver)],
  ['gphoto2', live(gphoto2Driver)],
  ['v4l2', live(v4l2Driver)],
  ['rtsp', live(rtspDriver)],
  ['rtsps', live(rtspDriver)],
  ['http', live(snapshotDriver)],
  ['https', live(snapshotDriver)],
  ['command', live(commandDriver)],
  ['watch', live(watchDriver)],
  ['folder', (address, options) => new Replay(address, options)],
]);

export const CAMERA_ADVICE = `begin with one of ${[...cameras.keys()].map((scheme) => `${scheme}:`).join(' ')}`;

export function isCameraUrl(text: string): boolean {
  return cameras.has(parseAddress(text)?.scheme ?? '');
}

/** Checks the URL, whose scheme picks the driver. The camera itself is left alone until stills are asked for. */
export function openCamera(
  url: string,
  { interval = DEFAULT_INTERVAL_SECONDS, ...options }: Omit<CameraOptions, 'interval'> & { interval?: number },
): Camera {
  const address = parseAddress(url);
  const open = cameras.get(address?.scheme ?? '');
  if (!address || !open) throw new InputError(`The camera's URL is of no known kind: ${CAMERA_ADVICE}`);
  return open(address, { interval, ...options });
}
