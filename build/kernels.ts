import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../common/index.js';
import { announce } from './progress.js';

/** No runtime and no imports: the kernels work on addresses that `Workspace` hands them. */
const OPTIONS = [
  '-O3',
  '--enable',
  'simd',
  '--runtime',
  'stub',
  '--noAssert',
  '--use',
  'abort=',
  '--initialMemory',
  '1',
];

const changedAt = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const SOURCES = { capture: 'capture/assembly', inference: 'inference/image/assembly' };

/** Compiles each to `dist/assets/NAME.wasm`, one file for x64 and arm64 alike. */
export async function buildKernels(): Promise<void> {
  for (const [kernels, folder] of Object.entries(SOURCES)) {
    const [sources, target] = [packagePath(folder), packagePath('dist/assets', `${kernels}.wasm`)];
    if (readdirSync(sources).every((name) => changedAt(join(sources, name)) < changedAt(target))) continue;
    const { main } = await import('assemblyscript/asc');
    const args = ['index.ts', '--baseDir', sources, '--outFile', target, ...OPTIONS];
    const { error, stderr } = await announce(`Compiling the kernels in ${folder}`, () => main(args));
    if (error) throw new Error(`${sources} does not compile:\n${stderr.toString()}`);
  }
}
