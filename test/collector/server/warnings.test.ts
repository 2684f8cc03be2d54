import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { browserForThisFile } from '../../support/browser.js';
import { lectureHeader } from '../../support/lectures.js';
import { lacks } from '../../support/needs.js';
import { readPdf } from '../../support/pages.js';
import { testLibrary } from './library.js';

const open = browserForThisFile();

const FAR = { code: 'far', message: 'The board <b>left</b> is *too* far away' };
const COVERED = { code: 'covered', message: 'A person was covered', from: 0, to: 75 };

async function libraryWithLecture({ scenes = 1 } = {}) {
  const library = await testLibrary();
  await library.teach('L1', {}, scenes);
  function warn(warnings: (typeof FAR)[]) {
    const named = warnings.map((warning, n) => ({ id: `${n}`, ...warning }));
    library.hall.outbox.beginLecture(lectureHeader());
    library.hall.outbox.addWarnings('L1', named);
    return library.hall.uplink.drained();
  }
  const files = async () => unzipSync(await library.download('/api/lectures/L1/notebook.zip'));
  const textOf = async (name: string) => Buffer.from((await files())[name]).toString();
  return { ...library, warn, files, textOf };
}

test('the API and the files give the warnings, as text, and an empty list while there are none', async () => {
  const { get, passFor, warn, textOf } = await libraryWithLecture();
  const { token } = passFor('student');
  expect((await get('/api/lectures/L1', token)).warnings).toEqual([]);
  expect(JSON.parse(await textOf('notebook.json'))).toMatchObject({ format: 1, warnings: [] });
  expect((await textOf('notebook.md')) + (await textOf('index.html'))).not.toMatch(/warning/i);

  await warn([COVERED, FAR]);
  expect((await get('/api/lectures/L1', token)).warnings).toEqual([FAR, COVERED]);
  expect(JSON.parse(await textOf('notebook.json')).warnings).toEqual([FAR, COVERED]);
  expect(await textOf('notebook.md')).toContain(
    '## Warnings\n\n- The board \\<b\\>left\\</b\\> is \\*too\\* far away\n- 0:00–1:15: A person was covered\n',
  );
  const page = await textOf('index.html');
  expect(page).toContain('<li>0:00–1:15: A person was covered</li>');
  expect(page).not.toContain('<b>left');
});

test.skipIf(lacks('pdftotext')).each([0, 1])(
  'the cover of a PDF with %i scenes has the warnings, and hundreds add no sheet',
  async (scenes) => {
    const { warn, files } = await libraryWithLecture({ scenes });
    await warn([FAR, ...Array<typeof COVERED>(299).fill(COVERED)]);
    const { sheets } = readPdf((await files())['notebook.pdf']);
    expect(sheets).toHaveLength(1 + scenes);
    expect(sheets[0]).toContain(`(300 warnings). ${FAR.message}`);
    expect(sheets[0]).not.toContain('No board was written on');
  },
);

test.skipIf(lacks('chromium'))('a lecturer sees warnings as they come, and a student one line that opens', async () => {
  const { url, passFor, warn } = await libraryWithLecture();
  const lecturer = await open(`${url}/lectures/L1`, { token: passFor('lecturer').token });
  await lecturer.getByRole('heading', { name: 'Regression' }).waitFor();
  expect(await lecturer.getByText('held back').count()).toBe(0);
  await warn([FAR]);
  await lecturer.getByText(FAR.message).waitFor();

  const student = await open(`${url}/lectures/L1`, { token: passFor('student').token });
  const line = student.getByText('Something was held back');
  await line.waitFor();
  expect(await student.getByText(FAR.message).isVisible()).toBe(false);
  await line.click();
  expect(await student.getByText(FAR.message).isVisible()).toBe(true);
});
