import { readFileSync } from 'node:fs';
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

browserTest('a technician enrols a hall, schedules all halls at once, and pauses one on its own page', async () => {
  const { url, token, brokerUrl, teach, hall, get } = await testLibrary({
    onCommand: () => hall.uplink.reportStatus({ ...status, state: 'paused' }),
  });
  const [start, end] = ['2099-10-19T08:15:00Z', '2099-10-19T09:45:00Z'];
  const status = {
    state: 'recording',
    camera: 'ok',
    lecture: { id: 'L1', title: 'Regression' },
    version: '0.2.0',
    clock: 'ok',
    time: new Date(Date.now() - 600_000).toISOString(),
    timeZone: 'Europe/Berlin',
    upcoming: [{ title: '<b>Logic</b>', start, end }],
    faults: [{ text: 'The calendar is down', fix: 'check its address' }],
    room: { isConfirmed: true, surfaces: [{ name: 'left', verdict: 'too far', line: 'left: 400×200 pixels' }] },
    settings: { interval: 2, threshold: 0, weeklyEntries: 1 },
  };
  await teach('L1');
  hall.uplink.reportStatus(status);
  const page = await open(`${url}/halls/H1`, { token });
  const card = (name: string) => () => page.getByRole('region', { name }).innerText();
  await expect.poll(card('Legibility')).toMatch(/too far\s+left: 400×200 pixels.*is confirmed/s);
  expect(await card('Next lectures')()).toMatch(/Mon 19 Oct, 10:15\s+<b>Logic<\/b>/);
  expect(await card('Recent faults')()).toMatch(/The calendar is down.*check its address/s);
  expect(await card('Device')()).toMatch(/Clock\s+10 min slow.*Version\s+0.2.0/s);
  await page.getByRole('img', { name: 'The last page' }).waitFor();
  await press(page, 'Pause');
  await page.getByRole('button', { name: 'Resume' }).waitFor();

  await page.goto(`${url}/halls`);
  await press(page, 'Enrol a hall');
  await page.getByLabel("The hall's name").fill('Hörsaal 2/3');
  await page.getByRole('dialog').getByLabel('Camera').fill('rpicam:');
  await page.keyboard.press('Enter');
  const download = page.waitForEvent('download');
  await page.getByRole('link', { name: 'Download the file' }).click();
  expect((await download).suggestedFilename()).toBe('tafelbild-Horsaal-2-3.yaml');
  expect(readFileSync(await (await download).path(), 'utf8')).toContain(new URL(brokerUrl).host);
  await press(page, 'Close');

  await page.getByLabel('Choose all').check();
  await press(page, 'Change settings of 2 halls');
  await page.getByLabel('Interval').fill('4');
  await press(page, 'Add a weekly lecture');
  const entry = { Course: 'Logic', Days: 'Mon, Thu', From: '10:15', To: '11:45' };
  for (const [label, value] of Object.entries(entry)) await page.getByLabel(label, { exact: true }).fill(value);
  await press(page, 'Send');
  await page.getByText('New settings are waiting').first().waitFor();
  await page.getByRole('link', { name: 'Hörsaal 2/3' }).click();
  await expect.poll(card('Settings')).toContain('waiting');
  expect((await get('/api/halls/H1')).settings.values).toEqual({
    interval: 4,
    timetable: { weekly: [{ course: 'Logic', day: ['Mon', 'Thu'], from: '10:15', to: '11:45' }] },
  });
});
