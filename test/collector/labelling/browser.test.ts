import { describe, expect, test } from 'vitest';
import { browserForThisFile } from '../../support/browser.js';
import { lacks } from '../../support/needs.js';
import { folderWith, openTask, testPipelines, wallPictures } from '../../support/pipelines.js';

const open = browserForThisFile();
const proposals = {
  annos: [[0.5, 0.5, 0.2, 0.2]],
  annoTypes: ['bbox'],
  annoLabels: ['screen'],
  annoConfidences: [0.7],
};
const button = (page, name) => page.getByRole('button', { name, exact: true });
const shapesOn = (page) => page.getByRole('list', { name: 'Shapes' }).getByRole('button').allTextContents();

/** A mouse that goes by shares of the picture, once that is shown. */
async function mouseOn(page, file: string) {
  const picture = page.getByRole('img', { name: file }).locator('image');
  await expect.poll(async () => (await picture.boundingBox())?.width).toBeGreaterThan(100);
  async function moveTo(x: number, y: number) {
    const frame = await picture.boundingBox();
    await page.mouse.move(frame.x + x * frame.width, frame.y + y * frame.height, { steps: 2 });
  }
  async function drag(from: [number, number], to = from) {
    await moveTo(...from);
    await page.mouse.down();
    if (to !== from) await moveTo(...to);
    await page.mouse.up();
  }
  return { drag, click: (x: number, y: number) => drag([x, y]) };
}

async function press(page, ...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

const brief = ({ shape, points, labels, by }) =>
  `${shape} ${points.flat().map((share) => Math.round(100 * share))} ${labels} ${by}`;

describe.skipIf(lacks('chromium'))('labelling in Chromium', () => {
  test('draws every shape, corrects a proposal, undoes, and goes back a picture', async () => {
    const { url, token, id, labelled } = await openTask({ pictures: 2, proposals });
    const page = await open(`${url}/labelling/tasks/${id}`, { token });
    const mouse = await mouseOn(page, 'hall/1.jpg');
    expect(await shapesOn(page)).toEqual(['screenbox, 70% sure']);

    await mouse.click(0.5, 0.5);
    await mouse.drag([0.6, 0.6], [0.7, 0.8]);
    await mouse.drag([0.3, 0.3], [0.1, 0.1]);
    await press(page, 'Delete', 'Control+z', 'p');
    await mouse.click(0.9, 0.1);
    await press(page, '2', 'l');
    for (const x of [0.1, 0.3]) await mouse.click(x, 0.9);
    await press(page, 'Enter');
    await button(page, 'Polygon').click();
    for (const [x, y] of [
      [0.8, 0.3],
      [0.9, 0.3],
      [0.95, 0.4],
      [0.9, 0.5],
      [0.8, 0.3],
    ])
      await mouse.click(x, y);
    await page.keyboard.down('Alt');
    await mouse.click(0.95, 0.4);
    await page.keyboard.up('Alt');
    await press(page, 'Enter');

    await mouseOn(page, 'hall/2.jpg');
    await press(page, 'j', 'Shift+Enter');
    await mouseOn(page, 'hall/1.jpg');
    await press(page, 'Shift+1', 'Enter');
    await mouseOn(page, 'hall/2.jpg');
    await press(page, 'Enter');
    await page.getByText('There is nothing left to label').waitFor();

    const [first, second] = await labelled();
    expect(first.annotations.map(brief)).toEqual([
      'bbox 40,40,70,80 screen person',
      'bbox 10,10,30,30 board person',
      'point 90,10 screen person',
      'line 10,90,30,90 screen person',
      'polygon 80,30,90,30,90,50 screen person',
    ]);
    expect([first.labels, second.junk]).toEqual([[{ name: 'board', by: 'person' }], true]);
  });

  test('loses nothing with a closed tab, not even offline, and gives a second person another picture', async () => {
    const { url, token, id } = await openTask();
    const address = `${url}/labelling/tasks/${id}`;
    const page = await open(address, { token });
    const mouse = await mouseOn(page, 'hall/1.jpg');
    await mouseOn(await open(address, { token }), 'hall/2.jpg');

    await mouse.drag([0.1, 0.1], [0.3, 0.3]);
    await page.context().setOffline(true);
    await mouse.drag([0.5, 0.5], [0.7, 0.7]);
    await press(page, 'l');
    for (const x of [0.1, 0.3]) await mouse.click(x, 0.9);
    await page.getByText('Kept in this browser only').waitFor();
    await page.close();

    await page.context().setOffline(false);
    const again = await page.context().newPage();
    await again.goto(address);
    await button(again, 'Finish the line').click();
    await expect.poll(() => shapesOn(again)).toEqual(['boardbox', 'boardbox', 'boardline']);
  });

  test('offers only what the task allows, and says why it refuses', async () => {
    const configuration = {
      tools: { point: false, line: false, polygon: false, junk: false },
      annos: { actions: { edit: false }, minArea: 1000 },
      img: { actions: { label: false } },
    };
    const { url, id, passFor } = await openTask({ configuration, proposals });
    const page = await open(`${url}/labelling/tasks/${id}`, { token: passFor('lecturer').token });
    const mouse = await mouseOn(page, 'hall/1.jpg');
    expect(await page.locator('.toolbar button').allTextContents()).toEqual([
      'BoxB',
      'SelectV',
      'Undo',
      'Redo',
      'Remove',
    ]);
    expect(await page.getByText('The whole picture is').count()).toBe(0);
    await mouse.drag([0.1, 0.1], [0.15, 0.15]);
    await page.getByText('a box must cover at least 1000 square pixels').waitFor();
    await press(page, 'n', 'Delete');
    await page.getByText('does not let you remove a proposal').waitFor();
    expect(await shapesOn(page)).toHaveLength(1);
  });

  test('strikes out in a grid, keeps that over a reload, and takes a confirmed grid back', async () => {
    const settings = { configuration: { showProposedLabel: true }, proposals: { imgLabels: 'screen' } };
    const { url, token, id, labelled } = await openTask({ type: 'mia', pictures: 4, ...settings });
    const page = await open(`${url}/labelling/tasks/${id}`, { token });
    await button(page, 'Strike out hall/2.jpg').click();
    await page.reload();
    await button(page, 'Confirm 3 as screen').click();
    await button(page, 'Choose a label').waitFor();
    await press(page, 'Control+z');
    await button(page, 'Strike out hall/4.jpg').click();
    await button(page, 'Confirm 2 as screen').click();
    await button(page, 'Choose a label').waitFor();
    await press(page, '1', 'Enter');
    expect((await labelled()).map(({ labels: [{ name, by }] }) => `${name} ${by}`)).toEqual([
      'screen model',
      'board person',
      'screen model',
      'board person',
    ]);
  });

  test("goes from a folder to a download, and draws the run's graph on the way", async () => {
    const { url, token } = await testPipelines();
    const page = await open(`${url}/labelling`, { token });
    await page.getByLabel('Import a folder').setInputFiles(folderWith({ 'notes.doc': 'x' }, await wallPictures(2)));
    await page.getByText('Imported 2 of 3 files').waitFor();
    await page.getByRole('link', { name: 'Start a pipeline' }).click();
    await page.getByLabel('Task').selectOption({ label: 'Sort by state: a grid of pictures' });
    const tree = 'idx;name;parent_leaf_id\n0;all;\n1;<b>wet</b>;0\n2;dry;0\n';
    await page
      .getByLabel('Read a label tree')
      .setInputFiles({ name: 't.csv', mimeType: 'text/csv', buffer: Buffer.from(tree) });
    await expect.poll(() => page.getByLabel('Labels, with commas').inputValue()).toBe('<b>wet</b>, dry');
    await button(page, 'Start').click();

    await page.getByRole('link', { name: 'Label', exact: true }).click();
    await button(page, '<b>wet</b>').click();
    await press(page, 'Enter');
    await page.getByText('There is nothing left to label').waitFor();
    await page.goBack();
    const graph = page.getByRole('figure', { name: 'Pipeline' });
    await expect.poll(() => graph.getByText('Finished').count()).toBe(5);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'annos.csv' }).click(),
    ]);
    expect(Buffer.concat(await (await download.createReadStream()).toArray()).toString()).toContain('<b>wet</b>');
    await graph.getByRole('button', { name: 'Export the labels' }).click();
    await page.getByText('Exported 2 pictures').waitFor();
  });
});
