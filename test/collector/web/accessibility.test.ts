import { readFileSync } from 'node:fs';
import axe from 'axe-core';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { packagePath } from '../../../common/index.js';
import { browserForThisFile } from '../../support/browser.js';
import { lacks } from '../../support/needs.js';
import { prepareTour, walk } from './tour.js';

const open = browserForThisFile();

/** German words are the longer ones, so they get the smaller screen. */
const READERS = {
  'English laptop': { locale: 'en-GB', viewport: { width: 1280, height: 800 } },
  'German phone': { locale: 'de-DE', viewport: { width: 360, height: 740 }, colorScheme: 'dark', hasTouch: true },
} as const;

/** What axe finds, with its rules for WCAG 2.2 too, and whether the page is wider than the window. */
const findFaults = (page: Page) =>
  page.evaluate(async () => {
    const { violations } = await window.axe.run({
      resultTypes: ['violations'],
      rules: { 'target-size': { enabled: true } },
    });
    const faults = violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id} at ${target}`));
    return document.documentElement.scrollWidth > innerWidth ? [...faults, 'scrolls sideways'] : faults;
  });

test.skipIf(lacks('chromium'))('every page passes axe and fits its window, for each role', async () => {
  const { url, stops, tokens } = await prepareTour();
  const paths = [...readFileSync(packagePath('collector/web/browser/routes.ts'), 'utf8').matchAll(/path: '(.*?)'/g)];
  const visited = Object.values(stops).flatMap((list) => list.map(([address]) => address.split('?')[0]));
  const isVisited = (path: string) => visited.some((one) => one.match(`^${path.replace(/:\w+/g, '[^/]+')}$`));
  expect(
    paths.map(([, path]) => path).filter((path) => !isVisited(path)),
    'not in tour.ts',
  ).toEqual([]);

  const faults: string[] = [];
  for (const [reader, options] of Object.entries(READERS)) {
    for (const [role, list] of Object.entries(stops)) {
      // In a second tab, since the first may not leave for the learning platform.
      const profile = (await open(`${url}/healthz`, { token: tokens[role], ...options })).context();
      const page = await profile.newPage();
      await page.addInitScript(axe.source);
      await page.goto(url);
      expect(await page.locator('html').getAttribute('lang')).toBe(options.locale.slice(0, 2));

      await walk(page, list, async (stop) => {
        faults.push(...(await findFaults(page)).map((fault) => `${role}, ${reader}, ${stop}: ${fault}`));
      });
      await page.close();
    }
  }
  expect(faults).toEqual([]);
});
