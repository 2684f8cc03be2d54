import { expect, test } from 'vitest';
import { browserForThisFile } from '../../support/browser.js';
import { lectureHeader, testHall } from '../../support/lectures.js';
import { lacks } from '../../support/needs.js';
import { deckOf, slideScene, testLibrary } from '../server/library.js';

const open = browserForThisFile();
const browserTest = test.skipIf(lacks('chromium'));

const press = (within, name: string) => within.getByRole('button', { name, exact: true }).first().click();

browserTest('a lecturer titles a held lecture, hides a page, uploads the deck and releases it', async () => {
  const { url, hall, passFor, get } = await testLibrary({ config: { holdNewCourses: true } });
  await hall.give(lectureHeader(), [await slideScene(0), await slideScene(1), await slideScene(3)]);
  const page = await open(`${url}/lectures/L1`, { token: passFor('lecturer').token });
  await press(page, 'Edit');
  await page.getByLabel('Title').fill('Residuen');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Residuen', level: 1 }).waitFor();
  await press(page, 'Hide');
  await page.getByText('Hidden').waitFor();

  const upload = (name, buffer) =>
    page.locator('[type=file]').setInputFiles({ name, buffer, mimeType: 'application/pdf' });
  await upload('notes.pdf', Buffer.from('no deck'));
  expect(await page.getByRole('alert').textContent()).toContain('notes.pdf is not a deck');
  await upload('Woche #1 & 2.pdf', await deckOf());
  await page.getByText('Woche #1 & 2.pdf: 3 of 3 slides found').waitFor();
  await page.getByRole('link', { name: 'The deck' }).click();
  await page.getByText('3 pages · 2 shown · 1 skipped').waitFor();

  const { token } = passFor('student');
  expect((await get('/api/lectures', token)).items).toEqual([]);
  await press(page, 'Release');
  await page.getByText('Students see this notebook.').waitFor();
  expect((await get('/api/lectures', token)).items).toMatchObject([{ title: 'Residuen', slides: 2 }]);
});

browserTest('a course is set up before its first lecture, with a link, a hold and a deck', async () => {
  const { url, token, get, ask } = await testLibrary();
  const page = await open(url, { token });
  await press(page, 'New course');
  await page.getByLabel('Its name').fill('Höhere Mathematik');
  await page.keyboard.press('Enter');
  await page.getByLabel('Hold each notebook').check();
  await press(page, 'New link');
  await press(page, 'Issue the link');
  const link = await page.getByLabel('The link', { exact: true }).inputValue();
  expect((await get('/api/courses', link.split('/').at(-1))).items).toMatchObject([
    { id: 'hohere-mathematik', holds: true },
  ]);
  await press(page, 'Withdraw');
  await press(page.getByRole('dialog'), 'Withdraw');
  await page.getByText('No links yet').waitFor();
  expect((await ask(link)).status).toBe(404);

  await page.getByRole('link', { name: 'Decks' }).click();
  await page.locator('[type=file]').setInputFiles({ name: 'a.pdf', mimeType: '', buffer: await deckOf(['Limits']) });
  await page.getByText('1 page ·').waitFor();
});

browserTest('a technician sees the faulty hall first, and starts and stops another', async () => {
  const { url, token, brokerUrl } = await testLibrary();
  const health = { camera: 'ok', disk: { freeBytes: 21e9, totalBytes: 30e9 }, temperatureCelsius: 54.2 };
  const onCommand = ({ command, title }) =>
    working.uplink.reportStatus(
      command === 'start'
        ? { ...health, state: 'recording', lecture: { id: 'L9', title } }
        : { ...health, state: 'idle' },
    );
  const working = testHall(brokerUrl, { device: 'A1', onCommand });
  working.uplink.reportStatus({ ...health, state: 'idle' });
  testHall(brokerUrl, { device: 'Z9' }).uplink.reportStatus({ state: 'faulty', fault: 'the camera is gone' });

  const page = await open(`${url}/halls`, { token });
  const row = page.getByRole('row', { name: /^A1/ });
  await expect.poll(() => row.innerText()).toMatch(/Ready\s+\d+ s ago\s+ok\s+21.0 GB free\s+54 °C\s+0/);
  expect(await page.getByRole('alert').textContent()).toBe('Needs attention: Z9 is faulty.');
  expect(await page.locator('tbody tr').first().innerText()).toMatch(/^Z9.*the camera is gone/s);

  await press(row, 'Start');
  await page.getByLabel('Title').fill('Guest talk');
  await page.keyboard.press('Enter');
  await row.getByRole('link', { name: 'Guest talk' }).waitFor();
  await press(row, 'Stop');
  await press(page.getByRole('dialog'), 'Stop');
  await row.getByText('Ready').waitFor();
});
