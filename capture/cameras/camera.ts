import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../common/index.js';
import type { Recording } from '../recordings/recording.js';
import type { Still } from '../still.js';
import type { Advice } from './shutter.js';

export interface CameraOptions {
  /** Seconds from one still to the next. A slower camera gives them as fast as it can. */
  interval: number;
  /** Seconds after which a still counts as hung. Each kind of camera has its own default. */
  timeout?: number;
  /** So many identical stills in a row are a fault; 0 allows any number. */
  frozenAfter?: number;
  log: Log;
}

export interface Session {
  /** Ends the stills, without an error. */
  signal?: AbortSignal;
  /** Asked after each still, in place of the camera's own interval. One that keeps its own pace does not ask. */
  interval?(): number;
  /** The name of the last still that a replay has given already. */
  after?: string;
  /** Told of each fault, and with `undefined` that it is over, while the camera tries on. Without it, a fault throws. */
  onFault?(cause: string | undefined): void;
}

export interface Camera {
  /** Names the camera in messages. It holds no password. */
  readonly label: string;
  /** For the doctor: what only someone at the camera can put right, as of the last still. */
  readonly advice?: readonly Advice[];
  /** A stream or a watched folder: its stills come when they come. */
  readonly keepsOwnPace?: boolean;
  /** Only a replay has this: all that it is going to show. It can wait for a slow reader, and it ends. */
  recording?(): Promise<Recording>;
  /** One still an interval. The camera is in use until the loop is left. */
  stills(session?: Session): AsyncIterable<Still>;
}

/** Waits until a time of `performance.now()`, or less if the signal aborts. */
export async function sleepUntil(due: number, signal: AbortSignal | undefined): Promise<void> {
  await sleep(Math.max(0, due - performance.now()), undefined, { signal }).catch(() => undefined);
}
