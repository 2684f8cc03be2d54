import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf } from '../../common/index.js';
import { openRecording } from '../recordings/open.js';
import type { Recording } from '../recordings/recording.js';
import type { Still } from '../still.js';
import { type Address, labelOf, pathOf } from './address.js';
import { type Camera, type CameraOptions, type Session, sleepUntil } from './camera.js';

const RETRY_MILLISECONDS = 2000;

/** A folder, played as if it were a camera. The interval sets the pace only: the stills keep their own times. */
export class Replay implements Camera {
  readonly label: string;
  readonly #folder: string;

  constructor(
    address: Address,
    private readonly options: CameraOptions,
  ) {
    this.label = labelOf(address);
    this.#folder = pathOf(address);
    if (!statSync(this.#folder, { throwIfNoEntry: false })?.isDirectory()) {
      throw new InputError(`${this.#folder} is no folder: name a folder of stills to replay`);
    }
  }

  recording(): Promise<Recording> {
    return openRecording(this.#folder);
  }

  async *stills({ signal, after, onFault }: Session = {}): AsyncGenerator<Still> {
    const { interval, log } = this.options;
    let last = after;
    while (!signal?.aborted) {
      try {
        const recording = await openRecording(this.#folder, { onSkip: (message) => log.warn(message) });
        let due = performance.now();
        onFault?.(undefined);
        for await (const still of this.#stillsAfter(last, recording)) {
          await sleepUntil(due, signal);
          if (signal?.aborted) return;
          due += 1000 * interval;
          last = still.name;
          yield still;
        }
        return;
      } catch (error) {
        if (!onFault) throw error;
        onFault(messageOf(error));
        await sleepUntil(performance.now() + RETRY_MILLISECONDS, signal);
      }
    }
  }

  async *#stillsAfter(name: string | undefined, recording: Recording): AsyncGenerator<Still> {
    let hasPassed = name === undefined || !existsSync(join(this.#folder, name));
    for await (const still of recording.stills()) {
      if (hasPassed) yield still;
      hasPassed ||= still.name === name;
    }
  }
}
