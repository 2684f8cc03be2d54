import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { testLibrary } from '../collector/server/library.js';
import { startTafelbild, tafelbild } from '../support/command.js';
import { lectureHeader } from '../support/lectures.js';
import { scratch } from '../support/scratch.js';

const FOLDER = '2026-10-19-0945-regression';
const indexIn = (...folder) => JSON.parse(readFileSync(join(...folder, 'notebook.json'), 'utf8'));

async function serve(answer) {
  const server = createServer(answer).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

test('fetches each finished notebook once, and again only when it has changed', async () => {
  const { url, token, teach, send, hall } = await testLibrary();
  await teach('L1', {}, 2);
  await teach('twin');
  await hall.give(lectureHeader('now'), [], { end: false });
  const out = join(scratch(), 'Meine Hefte');
  const pull = () => tafelbild(['pull', url, '--out', out, '--token', token]);

  expect(await pull()).toMatchObject({ code: 0, stderr: expect.stringContaining('1 still running') });
  expect(readdirSync(out)).toEqual([FOLDER, `${FOLDER}-2`]);
  expect(indexIn(out, FOLDER)).toMatchObject({ format: 1, lecture: { id: 'L1' }, scenes: [{}, {}] });
  const twinWrittenMs = statSync(join(out, `${FOLDER}-2`, 'notebook.pdf')).mtimeMs;

  renameSync(join(out, FOLDER), join(out, 'week 1'));
  writeFileSync(join(out, 'week 1', 'notes.txt'), 'mine');
  await send('PATCH', '/api/lectures/L1/scenes/board-0', { hidden: true });
  expect((await pull()).stdout).toBe(`${join(out, 'week 1')}\n`);
  expect(readdirSync(join(out, 'week 1', 'pages'))).toEqual(['001.jpg']);
  expect(existsSync(join(out, 'week 1', 'notes.txt'))).toBe(true);
  expect(statSync(join(out, `${FOLDER}-2`, 'notebook.pdf')).mtimeMs).toBe(twinWrittenMs);

  rmSync(join(out, 'week 1', 'notebook.pdf'));
  expect((await pull()).stderr).toMatch(/^1 fetched, 1 up to date/);
});

test('takes a course link as the address, and chooses by course and date', async () => {
  const { url, token, teach, passFor } = await testLibrary();
  await teach('early');
  await teach('late', { startedAt: '2026-11-02T09:45:00+01:00' });
  await teach('physics', { course: 'Physics' });
  const idsOf = async (...args) => {
    const out = scratch();
    await tafelbild(['pull', ...args, '--out', out], { env: { TAFELBILD_TOKEN: token } });
    return readdirSync(out).map((name) => indexIn(out, name).lecture.id);
  };
  expect(await idsOf(passFor('student').url, '--until', '1.11.2026')).toEqual(['early']);
  expect(await idsOf(url, '--course', 'physics', '--since', '2026-10-19')).toEqual(['physics']);
});

test('a download that is cut off leaves nothing, and the other notebooks still come', async () => {
  const { ask, token, teach } = await testLibrary();
  await teach('L1');
  await teach('L2', { title: 'Whole' });
  const poorLink = await serve(async (request, response) => {
    const body = Buffer.from(await (await ask(request.url, { token })).arrayBuffer());
    response.setHeader('content-length', body.length);
    if (request.url.includes('/L1/')) response.write(body.subarray(0, -100), () => response.destroy());
    else response.end(body);
  });
  const out = scratch();
  const { code, stderr } = await tafelbild(['pull', poorLink, '--out', out]);
  expect([code, stderr]).toEqual([1, expect.stringContaining(`${FOLDER} was not fetched`)]);
  expect(readdirSync(out)).toEqual(['2026-10-19-0945-whole']);
});

test('--watch outlasts a restart of the collector, and ends cleanly', async () => {
  const first = await testLibrary();
  await first.teach('L1');
  const out = scratch();
  const watching = startTafelbild([
    'pull',
    first.url,
    '--out',
    out,
    '--token',
    first.token,
    '--watch',
    '--every',
    '0.1',
  ]);
  onTestFinished(() => void watching.child.kill());
  await expect.poll(() => watching.output.stdout).toContain(FOLDER);
  await first.close();
  await expect.poll(() => watching.output.stderr).toContain('still watching');

  const second = await testLibrary({ data: first.data, port: Number(new URL(first.url).port) });
  await second.teach('L2', { title: 'Later' });
  await expect.poll(() => watching.output.stdout).toContain('later');
  watching.child.kill('SIGINT');
  expect((await watching.exited).code).toBe(0);
});

test('bad input gives one line and exit 2', async () => {
  const { url, token } = await testLibrary();
  const website = await serve((_, response) => response.end('<html>'));
  const moved = await serve((request, response) => response.writeHead(301, { location: url + request.url }).end());
  const cases = [
    [[moved, '--token', token], `redirects to ${url}: use that address`],
    [[url, '--token', 'wrong'], 'does not take this token'],
    [[url, '--token', token, '--course', 'Alchemy'], 'no such course: check "Alchemy"'],
    [[url, '--since', '10/11/2026'], 'Use a date such as'],
    [[website], 'does not answer like a collector'],
  ];
  const out = join(scratch(), 'never');
  for (const [args, cause] of cases) {
    const { code, stderr } = await tafelbild(['pull', ...args, '--out', out]);
    expect([code, stderr.trim().split('\n')]).toEqual([2, [expect.stringContaining(cause)]]);
  }
  expect(existsSync(out)).toBe(false);
});
