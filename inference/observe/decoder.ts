import { startThread, type Thread } from '../../common/index.js';
import type { Room } from '../room/room.js';
import type { Placed } from '../room/surveyor.js';
import { DecodedStill, type Plan } from './decoded-still.js';
import type { DecoderThread } from './decoder-thread.js';

/** Decodes and dewarps on other threads, ahead of the trackers, which must take the stills in turn. */
export class Decoder {
  readonly #threads: Thread<DecoderThread>[];
  readonly #underWay: { still: Promise<DecodedStill> | DecodedStill; room: Room }[] = [];
  #turn = 0;

  /** `plan` says what will be wanted of a still, if that is known yet. With one core, all is decoded on demand. */
  constructor(private readonly options: { cores: number; plan(placed: Placed): Plan | undefined }) {
    const length = options.cores > 1 ? options.cores : 0;
    this.#threads = Array.from({ length }, () => startThread<DecoderThread>('inference/observe/decoder-thread'));
  }

  /** The stills in their order. So that no thread waits, a few are held back for the next call, unless it is the last. */
  async *decodeAhead(stills: AsyncIterable<Placed>, { isLast }: { isLast: boolean }) {
    for await (const placed of stills) {
      const plan = this.#threads.length > 0 ? this.options.plan(placed) : undefined;
      const still = plan ? this.#prepare(placed, plan) : new DecodedStill(placed.still);
      this.#underWay.push({ still, room: placed.room });
      yield* this.#release(plan ? this.#threads.length + 1 : 0);
    }
    if (isLast) yield* this.#release(0);
  }

  async close(): Promise<void> {
    // Ending a thread while sharp works for it would end the process.
    await Promise.all(this.#threads.map(({ remote, end }) => remote.rest().then(end, end)));
  }

  async *#release(keep: number): AsyncGenerator<{ still: DecodedStill; room: Room }> {
    while (this.#underWay.length > keep) {
      const [{ still, room }] = this.#underWay.splice(0, 1);
      yield { still: await still, room };
    }
  }

  async #prepare({ still }: Placed, plan: Plan): Promise<DecodedStill> {
    const { remote } = this.#threads[this.#turn++ % this.#threads.length];
    // What failed is tried again in its turn, where the error can be put down to its still.
    const prepared = await remote.prepare(still, plan).catch(() => undefined);
    return new DecodedStill(still, prepared && { ...prepared, plan });
  }
}
