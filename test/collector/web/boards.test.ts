import { expect, test } from 'vitest';
import { browserForThisFile } from '../../support/browser.js';
import { lectureHeader, noisePage, sceneOf } from '../../support/lectures.js';
import { greyDraft, recordLive } from '../../support/live.js';
import { lacks } from '../../support/needs.js';
import { testLibrary } from '../server/library.js';

const open = browserForThisFile();
const browserTest = test.skipIf(lacks('chromium'));

const steps = [10, 70, 130].map((seconds, row) => ({ seconds, runs: [8 * row, 8] }));
const grownScene = async () => sceneOf(0, await noisePage(1), { growth: { columns: 8, rows: 8, steps } });

browserTest('a student follows the live board zoomed and in high contrast, until the lecturer pauses', async () => {
  const { url, hall, passFor } = await testLibrary();
  const { draft, report } = await recordLive(hall);
  await draft(await greyDraft(255, 640, 320));
  const page = await open(`${url}/lectures/L1`, { token: passFor('student').token });
  await page.getByRole('link', { name: /The board, live/ }).click();
  const picture = page.getByRole('dialog').getByRole('img');
  await page.getByRole('button', { name: 'High contrast' }).click();
  await page.keyboard.press('+');
  await draft(await greyDraft(0, 640, 320));
  await expect.poll(() => picture.getAttribute('src')).toContain('v=2');
  const { scale, filter } = await picture.evaluate((image) => ({ ...getComputedStyle(image) }));
  expect([scale, filter]).toEqual(['1.5', expect.stringContaining('invert')]);

  report('paused');
  await page.getByText('The board is not shown at the moment').waitFor();
  expect(await page.locator('img[src*="/live/"]').count()).toBe(0);
});

browserTest('by keyboard, a student scrubs through a board and plays it, and an older page has no slider', async () => {
  const { url, hall, passFor } = await testLibrary();
  await hall.give(lectureHeader(), [await grownScene(), sceneOf(1, await noisePage(2))]);
  const page = await open(`${url}/lectures/L1?scene=board-0`, { token: passFor('student').token });
  const slider = page.getByRole('slider', { name: 'How the board grew' });
  const covered = () => page.locator('.unwritten path').getAttribute('d');
  await slider.press('ArrowLeft');
  await expect.poll(covered).toBe('M0 2h8v1h-8z');
  await page.keyboard.press(',');
  await expect.poll(() => slider.getAttribute('aria-valuetext')).toBe('Step 1 of 3, at 0:10');
  await page.keyboard.press('p');
  await expect.poll(covered).toBe('');
  await page.getByRole('button', { name: 'Next page' }).click();
  await slider.waitFor({ state: 'detached' });
});
