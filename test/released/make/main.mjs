import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Build } from '../build.js';
import { checksumsOf } from '../folders.js';
import { makeBatch } from './batch.js';
import { makeCollector } from './collector.js';
import { makeConfigs } from './configs.js';
import { makeDevice } from './device.js';
import { checkForTraces, write } from './files.js';
import { makeModels } from './models.js';
import { makeNames } from './names.js';

/** In order: a step may read what an earlier one wrote. */
const STEPS = {
  device: makeDevice,
  models: makeModels,
  batch: makeBatch,
  collector: makeCollector,
  configs: makeConfigs,
  names: makeNames,
};

const [root, out, ...only] = process.argv.slice(2);
if (!out || !existsSync(join(root, 'dist/cli/main.js'))) {
  console.error(`Usage: tsx test/released/make/main.mjs BUILT_RELEASE OUT [${Object.keys(STEPS).join('|')}]…`);
  process.exit(2);
}

mkdirSync(out, { recursive: true });
for (const [name, make] of Object.entries(STEPS)) {
  if (only.length > 0 && !only.includes(name)) continue;
  console.error(`Making: ${name}`);
  const release = new Build(resolve(root), mkdtempSync(join(tmpdir(), 'tafelbild-')));
  try {
    rmSync(join(out, name), { recursive: true, force: true });
    await make(release, resolve(out));
  } finally {
    await release.close();
    rmSync(release.cwd, { recursive: true, force: true });
  }
}
checkForTraces(out, resolve(root));
write(join(out, 'SHA256SUMS'), checksumsOf(out));
