import { createRequire } from 'node:module';
import type Runtime from 'onnxruntime-node';
import { type Log, messageOf } from '../../../common/index.js';
import type { Planes } from './planes.js';

export interface NetworkOptions {
  /** An execution provider of ONNX Runtime, such as `cuda`. The CPU stands in for one that is missing. */
  provider?: string;
  /** One unless told: ONNX Runtime's further threads spin while they wait, and a Pi's other cores have work. */
  threads?: number;
  /** Keeps the memory of its largest picture for the next, which is quicker. Otherwise each run takes one block, and gives it back. */
  keepsMemory?: boolean;
  log?: Pick<Log, 'warn'>;
}

/** An ONNX model that takes a picture, and gives its results by name. */
export interface Network {
  run(picture: Planes): Promise<Record<string, Planes>>;
  close(): Promise<void>;
}

const ERRORS_ONLY = 3;

/** Only when it is needed: the daemon leaves all networks to its child. Under tsx, `import()` gives it in another shape. */
export const loadRuntime = (): typeof Runtime => createRequire(import.meta.url)('onnxruntime-node');

export async function openSession(model: Uint8Array, options: NetworkOptions) {
  const { provider = 'cpu', threads = 1, keepsMemory = false, log } = options;
  const runtime = loadRuntime();
  const open = (name: string) =>
    runtime.InferenceSession.create(model, {
      executionProviders: [name],
      intraOpNumThreads: threads,
      interOpNumThreads: 1,
      enableCpuMemArena: keepsMemory,
      // With neither, each layer gets fresh pages from the kernel, which can take longer than the layer. Both keep a block for every size.
      enableMemPattern: !keepsMemory,
      logSeverityLevel: ERRORS_ONLY,
    });
  if (provider === 'cpu') return open(provider);
  return open(provider).catch((error) => {
    log?.warn({ provider, cause: messageOf(error) }, `the execution provider ${provider} is missing: using the CPU`);
    return open('cpu');
  });
}

export async function openNetwork(model: Uint8Array, options: NetworkOptions = {}): Promise<Network> {
  const [session, runtime] = [await openSession(model, options), loadRuntime()];
  return {
    async run({ data, channels, height, width }) {
      const results = await session.run({ picture: new runtime.Tensor(data, [1, channels, height, width]) });
      const planes = Object.entries(results).map(([name, { dims, data }]) => [
        name,
        { channels: dims[1], height: dims[2], width: dims[3], data },
      ]);
      return Object.fromEntries(planes);
    },
    close: () => session.release(),
  };
}
