import { createHash } from 'node:crypto';
import { accessSync, constants, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { packagePath, writeAtomically } from '../../common/index.js';

/** The float model is only there to be compared with, so it goes where the package does not look. */
export const PRODUCTS = {
  int8: packagePath('dist/assets/detector.onnx'),
  licence: packagePath('dist/assets/detector.LICENSE.txt'),
  float: packagePath('dist/build/detector-float.onnx'),
};

function cacheFolder(): string {
  const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tafelbild');
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    return packagePath('node_modules/.cache/tafelbild');
  }
}

function recipeHash(): string {
  const sources = ['build/detector', 'inference/models/onnx'].flatMap((folder) =>
    readdirSync(packagePath(folder)).map((name) => `${folder}/${name}`),
  );
  const hash = createHash('sha256');
  for (const file of [...sources.sort(), 'inference/models/detector/planes.ts'])
    hash.update(readFileSync(packagePath(file)));
  return hash.digest('hex').slice(0, 16);
}

/** Makes the person detector, once for each state of its recipe, whichever clone asks. */
export async function buildDetector(): Promise<void> {
  const cache = cacheFolder();
  const folder = join(cache, `detector-${recipeHash()}`);
  if (!Object.keys(PRODUCTS).every((name) => existsSync(join(folder, name)))) {
    const { makeDetector } = await import('./recipe.js');
    for (const [name, content] of Object.entries(await makeDetector(cache))) {
      await writeAtomically(join(folder, name), content);
    }
  }
  for (const [name, file] of Object.entries(PRODUCTS)) {
    const content = readFileSync(join(folder, name));
    if (!existsSync(file) || !content.equals(readFileSync(file))) await writeAtomically(file, content);
  }
}
