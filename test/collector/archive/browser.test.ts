import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { browserForThisFile } from '../../support/browser.js';
import { lacks } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';
import { testTerm } from './term.js';

const open = browserForThisFile();

test.skipIf(lacks('chromium'))(
  'a student asks in the box, mends a mistake, downloads the PDF and runs a script',
  async () => {
    const folder = scratch();
    writeFileSync(join(folder, 'greet'), '#!/bin/sh\necho "<b>$2 $3"; echo x > "$SHARED/card.txt"', { mode: 0o755 });
    const { url, passFor } = await testTerm({ scripts: { folder, allow: { greet: 'student' } } });
    const page = await open(`${url}/archive`, { token: passFor('student').token });
    const ask = async (query: string) => {
      await page.getByLabel('Query').fill(query);
      await page.keyboard.press('Enter');
    };
    await page.getByRole('link', { name: /^Full boards/ }).click();
    await page.getByText('2 results').waitFor();
    await ask('FIND Board WITH duration > 5 kg');
    expect(await page.getByRole('alert').textContent()).toMatch(/"kg" does not fit[\s\S]*\^/);
    await ask('FIND Board WITH duration > 5 min');
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('PDF of 2 scenes').click()]);
    expect([download.suggestedFilename(), await download.failure()]).toEqual(['archive.pdf', null]);

    await page.getByLabel('Arguments').fill('to = you\nhello');
    await page.getByRole('button', { name: 'Run' }).click();
    await page.getByText('<b>--to=you hello').waitFor();
    await page.getByRole('link', { name: 'card.txt' }).waitFor();
    await page.getByRole('link', { name: 'Open the scene' }).last().click();
    await page.getByRole('heading', { name: 'Regression' }).waitFor();

    await page.goto(`${url}/archive?q=least squares`);
    await page.getByRole('heading', { name: 'Search' }).waitFor();
  },
);
