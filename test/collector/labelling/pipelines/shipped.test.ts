import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { cardOf } from '../../../../inference/index.js';
import { tafelbild } from '../../../support/command.js';
import { folderWith, screenOn, testPipelines, wallPictures } from '../../../support/pipelines.js';
import { scratch } from '../../../support/scratch.js';

test('offers the labels in an imported folder for correction, and exports them with their makers', async () => {
  const data = scratch();
  const folder = folderWith(
    {
      'boxes.xml': `<dataset><images><image file='2.jpg'><box top='30' left='40' width='100' height='60'>
        <label>board</label></box></image></images></dataset>`,
      'broken.jpg': 'no picture',
    },
    await wallPictures(2),
  );
  const imported = await tafelbild(['labels', 'import', folder, '--name', 'Hörsaal 1', '--data', data]);
  expect(imported).toMatchObject({ code: 0, stderr: 'Left out: broken.jpg is not a readable picture\n' });

  const { start, labelAll, send, call } = await testPipelines({ data });
  const run = await start('shipped.label-and-export', {
    0: { folder: 'Hörsaal 1' },
    1: { arguments: { proposals: 'boxes.xml' } },
    3: { arguments: { formats: 'coco, yolo' } },
  });
  await run.reaches('labelling');
  await labelAll((await run.element(2)).task);
  await run.reaches('finished');
  const [coco, yolo] = (await run.element(4)).outputs;
  expect(JSON.parse(await call('GET', coco.url)).annotations).toMatchObject([
    { bbox: [40, 30, 100, 60], by: 'person' },
  ]);
  expect(Object.keys(unzipSync(await (await send('GET', yolo.url)).bytes()))).toContain('2.txt');

  const folderUrl = join('/api/labelling/folders', encodeURIComponent('Hörsaal 1'));
  await expect(call('DELETE', folderUrl)).rejects.toThrow('409 a pipeline uses');
  await call('DELETE', run.url);
  await call('DELETE', folderUrl);
  expect(await call('GET', '/api/labelling/folders')).toEqual({ folders: [] });
});

test('learns from each round, proposes with the new model, and ends when no picture is left', async () => {
  const { start, labelAll, send } = await testPipelines({ pictures: 12 });
  const run = await start('shipped.learning-loop', {
    1: { arguments: { pictures: 8 } },
    2: { labels: ['Projection'] },
    3: { arguments: { effort: 0.08 } },
  });
  const corrected = ({ file }) => {
    const { left, top } = screenOn(Number(/\d+/.exec(file)) - 1);
    const points = [0, 1].map((end) => [(left + 160 * end) / 400, (top + 100 * end) / 300]);
    return { sketches: [{ shape: 'bbox', points, labels: ['Projection'] }], labels: [], junk: false };
  };
  const rounds = [];
  for (const _ of [1, 2]) {
    await run.reaches('labelling');
    rounds.push(await labelAll((await run.element(2)).task, corrected));
  }
  await run.reaches('finished');

  expect(new Set(rounds.flat().map(({ file }) => file)).size).toBe(12);
  expect(rounds[0].flatMap(({ origins }) => origins)).toEqual([]);
  expect(rounds[1].flatMap(({ proposed }) => proposed.sketches)).toContainEqual(
    expect.objectContaining({ labels: ['Projection'] }),
  );
  const [model] = (await run.element(4)).outputs;
  const bytes = Buffer.from(await (await send('GET', model.url)).bytes());
  const { data, figures } = cardOf(bytes, model.name);
  expect(data.labelsBy).toEqual({ person: 12, model: 0 });
  expect((await run.downloads(6))[0]).toContain(`<td>${figures.score.toFixed(3)}</table>`);

  const elsewhere = join(folderWith({ [model.name]: bytes }), model.name);
  const next = await start('shipped.label-and-export', { 1: { arguments: { model: elsewhere } } });
  await next.reaches('labelling');
});

test('trains a classifier when the loop is started with grids', async () => {
  const { start, labellerAt, send } = await testPipelines({ pictures: 4 });
  const run = await start('shipped.learning-loop', {
    2: { choice: 1, labels: ['left', 'right'] },
    3: { arguments: { effort: 0.01 } },
  });
  await run.reaches('labelling');
  const ada = labellerAt((await run.element(2)).task);
  for (const label of ['left', 'right']) {
    const tiles = (await ada('POST', 'grid')).tiles.map(({ id }) => id);
    await ada('PUT', 'grid', { tiles, struck: tiles.slice(2), label });
  }
  await run.reaches('finished');
  const [{ url, name }] = (await run.element(4)).outputs;
  expect(cardOf(await (await send('GET', url)).bytes(), name)).toMatchObject({
    task: 'state',
    labels: ['left', 'right'],
  });
});
