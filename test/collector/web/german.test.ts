import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { browserForThisFile } from '../../support/browser.js';
import { lacks } from '../../support/needs.js';
import { readPdf } from '../../support/pages.js';
import { testLibrary } from '../server/library.js';

const open = browserForThisFile();

test.skipIf(lacks('chromium', 'pdftotext'))('a German browser gets German pages, errors and downloads', async () => {
  const { url, teach, passFor, ask } = await testLibrary();
  await teach('L1', {}, 2);
  const { token } = passFor('lecturer');
  const page = await open(`${url}/lectures/L1`, { token, locale: 'de-AT' });
  await page.getByText('Montag, 19. Oktober 2026 · 09:45 · H1 · 2 Tafelbilder').waitFor();
  const file = { name: 'Notizen.pdf', buffer: Buffer.from('no deck'), mimeType: '' };
  await page.locator('[type=file]').setInputFiles(file);
  expect(await page.getByRole('alert').textContent()).toContain('Notizen.pdf ist kein Foliensatz.');
  // No task is open to this lecturer, so there is no tab for labelling.
  const tabs = page.getByRole('navigation', { name: 'Hauptmenü' }).getByRole('link');
  expect(await tabs.allTextContents()).toEqual(['Vorlesungen', 'Suche', 'Archiv']);

  const download = (language: string, headers = {}) =>
    ask('/api/lectures/L1/notebook.zip', { token, headers: { 'accept-language': language, ...headers } });
  const english = await download('en');
  const german = await download('de', { 'if-none-match': english.headers.get('etag') });
  const files = unzipSync(new Uint8Array(await german.arrayBuffer()));
  expect(readPdf(files['notebook.pdf']).sheets[1]).toMatch(/Tafel.*19\. Oktober 2026.*Relevanz 0,50/s);
  expect(strFromU8(files['notebook.pdf'], true)).toContain('/Lang (de)');
  expect(strFromU8(files['index.html'])).toContain('<html lang="de">');
  expect(strFromU8(files['notebook.md'])).toContain('## 1. Tafel');
});
