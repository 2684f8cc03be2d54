import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { readStillFile } from '../../../capture/index.js';
import { packagePath, writeAtomically } from '../../../common/index.js';
import { openDetectors } from '../../../inference/index.js';
import { lensOf } from '../../../inference/room/survey/lens-finder.js';
import { type Evidence, examine, gatherEvidence } from '../../../inference/room/survey/look.js';
import type { Networks } from '../../../inference/room/survey/networks.js';
import { WritingFinder } from '../../../inference/room/survey/writing.js';
import { need } from '../needs.js';
import { listChoices } from './fit.js';
import { listMaterial, type Sample } from './material.js';
import type { Examined } from './scores.js';

/** What the networks make of each still. It takes minutes, so it is kept in `.cache/survey` until that is deleted. */
async function loadEvidence({ set, name, stills }: Sample, networks: Networks): Promise<Evidence[]> {
  const file = packagePath('.cache/survey', `${set} ${name} ${basename(stills[0].path)}`);
  if (existsSync(file)) return deserialize(readFileSync(file));
  const lens = await lensOf(await readStillFile(stills[0].path));
  const finder = new WritingFinder(networks.text, lens);
  const all: Evidence[] = [];
  for (const { path } of stills) {
    const still = await readStillFile(path);
    const evidence = await gatherEvidence(still, { lens, finder, isThorough: stills.length === 1 }, networks);
    all.push({ ...evidence, still: { ...still, bytes: new Uint8Array() } });
  }
  await writeAtomically(file, serialize(all));
  return all;
}

export async function examineMaterial(): Promise<Examined[]> {
  need('shared');
  const networks = await openDetectors();
  const material: Examined[] = [];
  for (const sample of await listMaterial()) {
    const looks = (await loadEvidence(sample, networks)).map(examine);
    material.push({ sample, looks, choices: listChoices(sample, looks) });
  }
  await networks.close();
  return material;
}
