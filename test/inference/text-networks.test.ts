import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { cacheFolder } from '../../build/cached-step.js';
import { foldReader, OUTPUT, readLayers } from '../../build/text-detector/paddle-graph.js';
import { assemble, fetchExported } from '../../build/text-detector/recipe.js';
import { rewrite } from '../../build/text-detector/rewrites.js';
import { packagePath } from '../../common/index.js';
import { loadRuntime, openSession } from '../../inference/models/detector/network.js';
import { noise } from '../capture/pictures.js';

const read = await fetchExported(cacheFolder());

async function findLargestDifference(models: Uint8Array[], width: number, height: number) {
  const { Tensor } = loadRuntime();
  const input = new Tensor(
    Float32Array.from(noise(width, height).data, (level) => level / 128 - 1),
    [1, 3, height, width],
  );
  const results = [];
  for (const model of models) {
    const session = await openSession(model, {});
    results.push(Object.values(await session.run({ [session.inputNames[0]]: input }))[0]);
    await session.release();
  }
  expect(results[1].dims).toEqual(results[0].dims);
  return results[0].data.reduce((most, value, at) => Math.max(most, Math.abs(value - results[1].data[at])), 0);
}

test('the text detector gives the same logits after its rewrites, up to the edge of the picture', async () => {
  const layers = readLayers(read('model'));
  const models = [layers, rewrite(layers)].map((each) => assemble(each).encode([OUTPUT]));
  expect(await findLargestDifference(models, 160, 96)).toBeLessThan(1e-3);
});

test('the line reader gives the same chances with its factors folded', async () => {
  expect(await findLargestDifference([read('reader'), foldReader(read('reader'))], 160, 48)).toBeLessThan(1e-3);
});

test('a program that runs under tsx can open a network', () => {
  const program = `
    const { openTextReader } = await import('./inference/models/text-reader.ts');
    await (await openTextReader()).close();`;
  const flags = ['--import', 'tsx', '--input-type=module', '--eval', program];
  const { status, stderr } = spawnSync(process.execPath, flags, { cwd: packagePath('.'), encoding: 'utf8' });
  expect(status, stderr).toBe(0);
});
