import { createHash } from 'node:crypto';
import { accessSync, constants, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cachePath, packagePath, writeAtomically } from '../common/index.js';
import { announce } from './progress.js';

interface CachedStep<Product extends string> {
  name: string;
  /** Folders and files of the source that decide what comes out. */
  recipe: readonly string[];
  /** Where each product goes. */
  products: Record<Product, string>;
  make(cache: string): Promise<Record<Product, Uint8Array | string>>;
}

export function cacheFolder(): string {
  const folder = cachePath();
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    return packagePath('node_modules/.cache/tafelbild');
  }
}

function hashSources(paths: readonly string[]): string {
  const files = paths.flatMap((path) =>
    path.endsWith('.ts') ? path : readdirSync(packagePath(path)).map((name) => `${path}/${name}`),
  );
  const hash = createHash('sha256');
  for (const file of files.sort()) hash.update(readFileSync(packagePath(file)));
  return hash.digest('hex').slice(0, 16);
}

/** Makes the products once for each state of their recipe, whichever clone asks. */
export async function runCached<Product extends string>(step: CachedStep<Product>): Promise<void> {
  const cache = cacheFolder();
  const folder = join(cache, `${step.name}-${hashSources(step.recipe)}`);
  if (!Object.keys(step.products).every((name) => existsSync(join(folder, name)))) {
    const made = await announce(`Building the ${step.name.replace('-', ' ')}, once`, () => step.make(cache));
    for (const [name, content] of Object.entries<Uint8Array | string>(made)) {
      await writeAtomically(join(folder, name), content);
    }
  }
  for (const [name, file] of Object.entries<string>(step.products)) {
    const content = readFileSync(join(folder, name));
    if (!existsSync(file) || !content.equals(readFileSync(file))) await writeAtomically(file, content);
  }
}
