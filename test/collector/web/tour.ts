import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { loadPipelines } from '../../../collector/index.js';
import { lectureHeader, sceneOf } from '../../support/lectures.js';
import { greyDraft } from '../../support/live.js';
import { pageWith } from '../../support/pages.js';
import { folderWith, pipelineOf, script, source, task, wallPictures } from '../../support/pipelines.js';
import { scratch } from '../../support/scratch.js';
import { testPlatform } from '../access/platform.js';
import { deckOf, slideScene, testLibrary } from '../server/library.js';

const { PictureFolders, Projects } = await loadPipelines();

/** An address, and what shows once it has loaded. With `opens`, the dialog behind that button is looked at too. */
export type Stop = [address: string, shows: string, opens?: string];

const HALL_STATUS = {
  state: 'recording',
  camera: 'ok',
  lecture: { id: 'L2', title: 'Varianzanalyse' },
  version: '0.2.0',
  disk: { freeBytes: 2.1e9, totalBytes: 30e9 },
  temperatureCelsius: 54,
  upcoming: [{ title: 'Logik', start: '2099-10-19T08:15:00Z', end: '2099-10-19T09:45:00Z' }],
  faults: [{ text: 'The calendar is down', fix: 'check its address' }],
  room: { isConfirmed: true, surfaces: [{ name: 'left', verdict: 'too far', line: 'left: 400×200 pixels' }] },
  settings: { interval: 2.5, threshold: 0, weeklyEntries: 1 },
};

const PROPOSALS = {
  annos: [[0.5, 0.5, 0.2, 0.2]],
  annoTypes: ['bbox'],
  annoLabels: ['screen'],
  annoConfidences: [0.7],
};
const PROJECT = {
  'p.json': pipelineOf(
    [0, [1], source],
    [1, [2, 3], script('ask_for-all.js')],
    [2, null, task('sia')],
    [3, null, task('mia')],
  ),
  'ask_for-all.js': `export default ({ inp, outp }) => inp.datasources[0].pictures.map((path) => outp.requestAnnos(path, ${JSON.stringify(PROPOSALS)}));`,
};

/** A collector with something on every page, and the way through all of them for each role. */
export async function prepareTour() {
  const [data, folder] = [scratch(), scratch()];
  await new PictureFolders(data).import(await wallPictures(8), 'hall');
  await new Projects(data).import(folderWith(PROJECT), 'own');
  writeFileSync(join(folder, 'flashcards'), '#!/bin/sh\n', { mode: 0o755 });
  const platform = await testPlatform();
  const config = { lti: platform.settings, scripts: { folder, allow: { flashcards: 'student' } } };
  const campus = await testLibrary({ data, config });
  const { hall, send, get, upload, passFor } = campus;

  const parts = { content: 0.5, dwell: 0.5, attention: 0.5, revisits: 0, marked: 1 };
  const growth = { columns: 16, rows: 9, steps: [70, 90].map((seconds, i) => ({ seconds, runs: [17 + 4 * i, 4] })) };
  const scenes = [
    await slideScene(0),
    sceneOf(1, await pageWith('y = a + b x'), { parts, growth }),
    await slideScene(3),
  ];
  const message = 'A part of 2 pages from "left" is covered, because somebody may have stood there.';
  await hall.give(lectureHeader(), scenes, { end: false });
  hall.outbox.addWarnings('L1', [{ id: 'covered-left', code: 'covered', message, from: 60 }]);
  hall.outbox.endLecture('L1');
  await hall.give(lectureHeader('L2', { title: 'Varianzanalyse' }), [scenes[1]], { end: false });
  hall.uplink.reportStatus(HALL_STATUS);
  await hall.uplink.drafts.send({ lecture: 'L2', surface: 'left', version: '1', picture: await greyDraft(255) });
  await upload('POST', '/api/courses/statistics/decks?name=Woche-1.pdf', await deckOf());
  await send('POST', '/api/pipelines/runs', {
    pipeline: 'own.p',
    course: 'Statistics',
    elements: { 0: { folder: 'hall' } },
  });
  await expect.poll(async () => (await get('/api/labelling/tasks')).tasks).toHaveLength(2);
  await expect.poll(async () => (await get('/api/lectures/L1')).deck?.matching).toBe(false);

  const launchAs = (role: string) => `/lti/login?${new URLSearchParams(platform.loginFields(role))}`;
  const stops: Record<string, Stop[]> = {
    nobody: [
      ['/', 'form'],
      ['/join/withdrawn', 'h1'],
      [launchAs('Learner'), 'h1'],
      [launchAs('Instructor'), 'form'],
    ],
    student: [
      ['/', '.entry'],
      ['/courses/statistics', '.entry'],
      ['/lectures/L1', '.scene', '.scene a'],
      ['/lectures/L1?view=deck', '.deck'],
      ['/lectures/L1?scene=board-1', '.scrubber'],
      ['/lectures/L2', '.live-boards', '.live-boards a'],
      ['/search?q=regression', '.entry'],
      ['/archive', 'form.card'],
      ['/archive?q=FIND Scene', '.results'],
      ['/archive?q=FIND Board WITH', '.problem'],
      ['/nowhere', '.empty'],
    ],
    lecturer: [
      ['/lectures/L1', '.scene', '.lecturer-tools button:nth-of-type(2)'],
      ['/courses/statistics/decks', '.lines li'],
      ['/courses/statistics/links', '.lines li', '.lines button'],
      ['/labelling/tasks/1', '.canvas', '.workbench .quiet'],
      ['/labelling/tasks/2', '.tiles'],
    ],
    admin: [
      ['/halls', '.halls', '.page-head button'],
      ['/halls/H1', '.hall-cards', '.card:has([role=status]) button'],
      ['/labelling', 'section .listing li'],
      ['/labelling/start', 'details'],
      ['/labelling/runs/1', '.graph'],
    ],
  };
  const tokens = { student: passFor('student').token, lecturer: passFor('lecturer').token, admin: campus.token };
  return { ...campus, stops, tokens };
}

/** Goes to each stop, and calls `look` there. Only the ways in load a new document, which takes much longer. */
export async function walk(page: Page, stops: Stop[], look: (name: string) => Promise<unknown>) {
  // Under one name, each visitor gets the same pictures to label.
  await page.evaluate(() => localStorage.setItem('labeller', 'visitor'));
  for (const [address, shows, opens] of stops) {
    if (/^\/(join|lti)\//.test(address)) await page.goto(new URL(address, page.url()).href, { waitUntil: 'commit' });
    else
      await page.evaluate((to) => {
        history.pushState(null, '', to);
        dispatchEvent(new PopStateEvent('popstate'));
        return new Promise(requestAnimationFrame);
      }, address);
    await page.locator(`main:not(:has(.pending)) ${shows}`).first().waitFor();
    const { pathname, search } = new URL(page.url());
    await look(pathname + search);
    if (!opens) continue;
    await page.locator(opens).first().click();
    await page.getByRole('dialog').waitFor();
    await look(`${pathname + search}, dialog`);
  }
}
