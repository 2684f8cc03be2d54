import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { browserForThisFile } from '../../support/browser.js';
import { lectureHeader, noisePage, sceneOf } from '../../support/lectures.js';
import { lacks } from '../../support/needs.js';
import { testLibrary } from '../server/library.js';

const open = browserForThisFile();
const browserTest = test.skipIf(lacks('chromium'));

const PHONE = { viewport: { width: 340, height: 700 }, isMobile: true, hasTouch: true, colorScheme: 'dark' } as const;
const boardsOf = (...interests: number[]) =>
  Promise.all(interests.map(async (interest, n) => sceneOf(n, await noisePage(n + 1, 400), { interest })));
const numbersOn = (page) => page.locator('figure .number').allTextContents();

browserTest('a student follows the course link to a running lecture, and sees it grow', async () => {
  const { url, hall, passFor } = await testLibrary();
  const [first, second] = await boardsOf(0.5, 0.5);
  await hall.give(lectureHeader(), [first], { end: false });
  const page = await open(url);
  await page.getByLabel('Course link or token').fill(passFor('student').url);
  await page.keyboard.press('Enter');
  await page.getByRole('link', { name: /^Statistics 1 lecture/ }).click();
  await page.getByRole('link', { name: /Regression Live/ }).click();
  await expect.poll(() => numbersOn(page)).toEqual(['1']);
  expect(await page.getByRole('button', { name: /Hide|Edit/ }).count()).toBe(0);

  await hall.give(lectureHeader(), [second]);
  await expect.poll(() => numbersOn(page)).toEqual(['1', '2']);
  await page.getByText('Live').waitFor({ state: 'detached' });
});

browserTest('by keyboard, the slider cuts the notebook and its download, and the zoom turns pages', async () => {
  const { url, hall, passFor } = await testLibrary();
  await hall.give(lectureHeader(), await boardsOf(0.9, 0.2, 0.6));
  const page = await open(`${url}/lectures/L1`, { token: passFor('student').token });
  await page.getByRole('slider').press('ArrowLeft');
  await expect.poll(() => numbersOn(page)).toEqual(['1', '3']);
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Markdown').press('Enter')]);
  expect(download.suggestedFilename()).toBe('2026-10-19-0945-regression.md');
  expect(readFileSync(await download.path(), 'utf8').match(/^## /gm)).toHaveLength(2);

  await page.getByRole('slider').press('Tab');
  await page.keyboard.press('Enter');
  const zoom = page.getByRole('dialog');
  await zoom.getByText('1 · Board').waitFor();
  await page.keyboard.press('ArrowRight');
  await zoom.getByText('3 · Board').waitFor();
  const picture = zoom.getByRole('img');
  await picture.evaluate((image) => image.decode());
  const { width } = await picture.boundingBox();
  await page.keyboard.press('+');
  await expect.poll(async () => (await picture.boundingBox()).width).toBeCloseTo(1.5 * width);
  await page.keyboard.press('Escape');
  await zoom.waitFor({ state: 'detached' });
  await expect.poll(() => page.locator('figure:has(a:focus) .number').allTextContents()).toEqual(['3']);
  await expect.poll(() => page.url()).toBe(`${url}/lectures/L1?top=2`);
});

browserTest('on a phone, a pinch zooms, a swipe turns the page, and Back closes it', async () => {
  const { url, hall, passFor } = await testLibrary();
  await hall.give(lectureHeader(), await boardsOf(0.5, 0.5));
  const page = await open(`${url}/lectures/L1`, { token: passFor('student').token, ...PHONE });
  const screen = await page.context().newCDPSession(page);
  /** Each finger goes from one x to another. */
  async function slide(...fingers: [number, number][]) {
    const at = (end: number) => fingers.map((finger, id) => ({ id, x: finger[end], y: 350 }));
    await screen.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: at(0) });
    await screen.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: at(1) });
    await screen.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  }
  await page.locator('figure a').first().tap();
  const zoom = page.getByRole('dialog');
  await zoom.waitFor();
  await slide([280, 60]);
  await zoom.getByText('2 · Board').waitFor();
  await zoom.getByRole('img').evaluate((image) => image.decode());
  await slide([130, 50], [210, 290]);
  await expect.poll(async () => (await zoom.getByRole('img').boundingBox()).width).toBeCloseTo(3 * 340);
  await page.goBack();
  await zoom.waitFor({ state: 'detached' });
});

browserTest('long and odd titles and text stay text, and fit a small phone in the dark', async () => {
  const odd = `<img src=x> & "Größe" ${'Donaudampfschifffahrt'.repeat(4)}`;
  const { url, token, teachTexts } = await testLibrary();
  await teachTexts('L1', [odd, 'other'], { title: odd, course: odd, room: odd });
  const page = await open(url, { token, ...PHONE });
  async function expectPlainAndFitting(text: string) {
    await page.getByText(text).first().waitFor();
    expect(await page.locator('img[src=x]').count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
  }
  await page.locator('.entry').waitFor();
  await expectPlainAndFitting(odd);
  expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(19, 25, 23)');

  const searches: string[] = [];
  page.on('request', (request) => request.url().includes('/api/search') && searches.push(request.url()));
  await page.getByRole('searchbox').fill('groesse <img');
  await page.keyboard.press('Enter');
  await expect.poll(() => page.locator('mark').allTextContents()).toEqual(['<img', 'Größe']);
  expect(searches).toHaveLength(1);
  await expectPlainAndFitting(odd);
  await page.locator('.entry').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Close' }).click();
  await expectPlainAndFitting(odd);
});
