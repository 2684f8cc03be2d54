import { readFileSync } from 'node:fs';
import { packagePath } from '../common/index.js';

/** The part of the global `WebAssembly` in use. Its own types come only together with the browser's. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Record<string, Kernel> & { memory: Memory } };
};

interface Memory {
  buffer: ArrayBuffer;
  grow(pages: number): void;
}

/** Takes addresses and numbers. */
type Kernel = (...values: number[]) => number;

const PAGE_BYTES = 65_536;

/** Lies between blocks, so that a kernel can finish a whole vector instead of having a loop for the remainder. */
const SLACK_BYTES = 64;

/** The kernels' memory during one job. Every job starts again at its beginning, so it is reused and never freed. */
export class Workspace {
  /** AssemblyScript keeps its constants in the first page. */
  #next = PAGE_BYTES;

  constructor(private readonly memory: Memory) {}

  /** The address of a block that holds whatever an earlier job left there. */
  reserve(length: number): number {
    const address = this.#next;
    this.#next += Math.ceil(length / SLACK_BYTES) * SLACK_BYTES + SLACK_BYTES;
    const lacking = this.#next - this.memory.buffer.byteLength;
    if (lacking > 0) this.memory.grow(Math.ceil(lacking / PAGE_BYTES));
    return address;
  }

  zeros(length: number): number {
    const address = this.reserve(length);
    this.bytesAt(address, length).fill(0);
    return address;
  }

  put({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const address = this.reserve(byteLength);
    this.bytesAt(address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
    return address;
  }

  /** A copy that outlives the job. For wider numbers, lay a typed array over its `buffer`. */
  take(address: number, length: number): Uint8Array<ArrayBuffer> {
    return this.bytesAt(address, length).slice();
  }

  /** The memory itself, valid until the next block is reserved. */
  bytesAt(address: number, length: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address, length);
  }

  floatsAt(address: number, count: number): Float32Array {
    return new Float32Array(this.memory.buffer, address, count);
  }
}

/** Runs a job, which must not wait and must not start another with the same kernels. */
export type WithKernels<Name extends string> = <Result>(
  job: (kernels: Record<Name, Kernel>, workspace: Workspace) => Result,
) => Result;

/** The kernels built from `FOLDER/assembly/index.ts`. Each thread loads them at its first job. */
export function kernelsOf<Name extends string>(folder: string): WithKernels<Name> {
  let instance: InstanceType<typeof WebAssembly.Instance> | undefined;
  return (job) => {
    instance ??= new WebAssembly.Instance(
      new WebAssembly.Module(readFileSync(packagePath('dist/assets', `${folder}.wasm`))),
    );
    return job(instance.exports as Record<string, Kernel>, new Workspace(instance.exports.memory));
  };
}
