import { request as forward } from 'node:http';
import axe from 'axe-core';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../../support/browser.js';
import { testCampus } from '../../support/campus.js';
import { lectureHeader, noiseScenes, testHall } from '../../support/lectures.js';
import { lacks } from '../../support/needs.js';
import { testPlatform } from './platform.js';
import { listen } from './visitor.js';

const browserTest = test.skipIf(lacks('chromium'));
let browser: ReturnType<typeof launchChromium> | undefined;
afterAll(async () => (await browser)?.close());

/**
 * A platform whose course frames the collector, in a browser that blocks third-party cookies. Without `partitions`, a
 * proxy takes that attribute off every cookie, which makes Chromium a browser that does not know it.
 */
async function framedTool({ partitions }: { partitions: boolean }) {
  const platform = await testPlatform();
  const port = await listen((request, response) => {
    const onward = forward(campus.url + request.url, { method: request.method, headers: request.headers }, (answer) => {
      const cookies = (answer.headers['set-cookie'] ?? []).map((line) =>
        partitions ? line : line.replace('; Partitioned', ''),
      );
      answer.pipe(response.writeHead(answer.statusCode, { ...answer.headers, 'set-cookie': cookies }));
    });
    request.pipe(onward.on('error', () => response.destroy()));
  });
  const tool = `http://127.0.0.1:${port}`;
  const campus = await testCampus({ config: { lti: platform.settings, web: { url: tool } } });
  await testHall(campus.brokerUrl).give(lectureHeader(), await noiseScenes(1));

  async function openCourse(role: string) {
    browser ??= launchChromium('--test-third-party-cookie-phaseout');
    const context = await (await browser).newContext();
    context.setDefaultTimeout(150_000);
    onTestFinished(() => context.close());
    const page = await context.newPage();
    await page.goto(`${platform.issuer}/course?${new URLSearchParams({ tool, role })}`);
    return { page, frame: page.frameLocator('iframe') };
  }
  return { ...campus, openCourse };
}

browserTest(
  "with third-party cookies blocked, a lecturer ties the course in the platform's frame, and a student reads there",
  async () => {
    const { openCourse, passFor } = await framedTool({ partitions: true });
    passFor('student');
    const lecturer = (await openCourse('Instructor')).frame;
    await lecturer.getByText('Statistik <WS>').waitFor();
    await lecturer.getByLabel("Your lecturer's link").fill(passFor('lecturer').url);
    await lecturer.getByRole('button', { name: 'Tie the course' }).click();
    await lecturer.getByRole('link', { name: 'Access' }).click();
    await lecturer.getByRole('button', { name: 'Untie' }).waitFor();
    await lecturer.getByRole('button', { name: 'QR code' }).click();
    await lecturer.getByAltText('QR code').evaluate((picture: HTMLImageElement) => picture.decode());

    const { page, frame: student } = await openCourse('Learner');
    await student.getByRole('link', { name: 'Regression' }).click();
    await student.getByRole('heading', { name: 'Regression' }).waitFor();
    await student
      .locator('main img')
      .first()
      .evaluate((picture: HTMLImageElement) => picture.decode());
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      student.getByRole('link', { name: 'PDF' }).first().click(),
    ]);
    expect(await download.failure()).toBeNull();
    expect(await student.locator('main').evaluate(() => localStorage.getItem('none'))).toBeNull();

    await student.getByRole('button', { name: 'Sign out' }).click();
    await student.getByRole('dialog').getByRole('button', { name: 'Sign out' }).click();
    await student.getByText('You are signed out').waitFor();
  },
);

browserTest('where a frame keeps no cookie at all, the course opens in a window', async () => {
  const { openCourse, passFor } = await framedTool({ partitions: false });
  const { page, frame } = await openCourse('Instructor');

  const [window] = await Promise.all([page.waitForEvent('popup'), frame.getByText('Open the notebooks').click()]);
  await window.getByLabel("Your lecturer's link").fill(passFor('lecturer').url);
  expect(await window.evaluate(`${axe.source}; axe.run().then(({ violations }) => violations)`)).toEqual([]);
  await window.getByRole('button', { name: 'Tie the course' }).click();
  await window.getByRole('link', { name: 'Regression' }).waitFor();

  expect(new URL(window.url()).pathname).toBe('/courses/statistics');
});
