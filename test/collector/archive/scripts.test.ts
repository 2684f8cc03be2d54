import { copyFileSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ADMIN } from '../../../collector/index.js';
import { findMeans } from '../../../collector/sandbox/means.js';
import { packagePath } from '../../../common/index.js';
import { lacks } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';
import { testCurl } from './curl.js';
import { testTerm } from './term.js';

const curlTest = test.skipIf(lacks('curl'));

async function withScripts(scripts: Record<string, string>, settings = {}) {
  const root = scratch();
  const [folder, skeleton] = [join(root, 'scripts'), join(root, 'home')];
  for (const made of [folder, skeleton]) mkdirSync(made);
  writeFileSync(join(skeleton, 'note'), 'fresh\n');
  copyFileSync(packagePath('scripts/weekly-digest.mjs'), join(folder, 'digest.mjs'));
  for (const [name, body] of Object.entries(scripts))
    writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  const term = await testTerm({ scripts: { folder, skeleton, ...settings } });
  return { ...term, ...(await testCurl(term.url, 'admin', term.token)), scripts: folder };
}

function outcomeOf({ children: [script] }) {
  const links = script.children
    .filter(({ name }) => name === 'file')
    .map(({ attributes }) => new URL(attributes.url).pathname);
  return {
    ...Object.fromEntries(script.children.map(({ name, text }) => [name, text])),
    code: script.attributes.code,
    links,
  };
}

curlTest('a script gets its arguments as they are, its uploads, a fresh home, and no secret', async () => {
  vi.stubEnv('TAFELBILD_TOKEN', 'very-secret');
  onTestFinished(() => void vi.unstubAllEnvs());
  const { curl, put, statusOf } = await withScripts({
    show: 'echo "$1" >&2; shift; printf "[%s]" "$@"; cat "$4" ~/note; echo used > ~/note; exit 3',
    env: 'env; cat ~/note',
  });
  put('data.txt', 'uploaded\n');
  const fields = ['call=show', '-p1=$(id); *', '-p0=first', '-Ocolour=red wine', '-p10=@data.txt'];
  const outcome = outcomeOf(
    await curl('/scripting', ...fields.flatMap((field) => [field.includes('@') ? '-F' : '--form-string', field])),
  );
  expect(outcome).toMatchObject({
    code: '3',
    stdout: '[--colour=red wine][first][$(id); *][.upload_files/data.txt]uploaded\nfresh\n',
  });
  const [, lent] = /^--auth-token=(\w{40})\n$/.exec(outcome.stderr);
  expect(await statusOf('/api/courses', { token: lent })).toBe(401);

  const { stdout } = outcomeOf(await curl('/scripting', '-d', 'call=env'));
  expect(stdout).toContain('fresh');
  expect(stdout).not.toContain('very-secret');
  expect(existsSync(/^HOME=(.*)$/m.exec(stdout)[1])).toBe(false);
});

curlTest('only an executable within the folder runs, and only for those who are allowed it', async () => {
  const { curl, url, scripts, passFor, ask } = await withScripts(
    { open: 'true', closed: 'true', '../outside': 'true' },
    { allow: { open: 'student' } },
  );
  symlinkSync(join(scripts, '../outside'), join(scripts, 'link'));
  writeFileSync(join(scripts, 'plain'), 'true');
  for (const call of ['../outside', join(scripts, 'open'), 'link', 'plain', 'open; true']) {
    expect((await curl('/scripting', '--form-string', `call=${call}`)).status).toBe(404);
  }
  for (const field of ['-Oauth-token=x', '-p0=--auth-token=x'])
    expect((await curl('/scripting', '-F', 'call=open', '-F', field)).status).toBe(400);

  const { token } = passFor('student');
  const student = await testCurl(url, 'me', token);
  expect(outcomeOf(await student.curl('/scripting', '-F', 'call=open')).code).toBe('0');
  expect((await student.curl('/scripting', '-F', 'call=closed')).status).toBe(403);
  expect(await (await ask('/api/archive/scripts', { token })).json()).toEqual({ scripts: ['open'] });
});

curlTest.skipIf(!findMeans().landlock)(
  "a script reads neither the collector's data nor another run's files",
  async () => {
    const { curl, data } = await withScripts({
      share: 'echo result > "$SHARED/file"; echo "$SHARED/file"',
      read: 'shift; for file; do cat "$file" > /dev/null 2>&1 && echo "$file"; done; true',
    });
    const shared = outcomeOf(await curl('/scripting', '-F', 'call=share')).stdout.trim();
    const files = ['note', shared, join(data, 'admin-token'), join(data, 'collector.db')];
    const fields = files.flatMap((file, at) => ['-F', `-p${at}=${file}`]);

    expect(files.slice(1).every((file) => existsSync(file))).toBe(true);
    expect(outcomeOf(await curl('/scripting', '-F', 'call=read', ...fields)).stdout).toBe('note\n');
  },
);

curlTest('a script that takes too long or prints too much is stopped', async () => {
  const slow = await withScripts({ slow: 'sleep 600 & wait' }, { timeoutSeconds: 1 });
  expect(outcomeOf(await slow.curl('/scripting', '-F', 'call=slow'))).toMatchObject({
    code: '137',
    stderr: expect.stringContaining('limit of 1 s'),
  });
  const loud = await withScripts({ loud: 'yes' }, { maxOutputKilobytes: 2 });
  expect(outcomeOf(await loud.curl('/scripting', '-F', 'call=loud'))).toMatchObject({
    stdout: 'y\n'.repeat(1024),
    stderr: expect.stringContaining('limit of 2 KB'),
  });
});

curlTest('shared files get links, which open only for those who see what the caller saw', async () => {
  const share = 'echo result > "$SHARED/a b.txt"; ln -s "$HOME/note" "$SHARED/link"';
  const { url, passFor, statusOf } = await withScripts({ share }, { allow: { share: 'lecturer' } });
  const { curl } = await testCurl(url, 'me', passFor('lecturer').token);
  const { links } = outcomeOf(await curl('/scripting', '-F', 'call=share'));
  expect(links).toHaveLength(1);
  expect((await curl(links[0])).text).toBe('result\n');
  expect(await statusOf(links[0], { token: passFor('student').token })).toBe(404);
  expect(await statusOf(links[0], { token: passFor('lecturer', 'Linear Algebra').token })).toBe(404);
});

curlTest("a finished notebook starts its script, with the rights of the course's lecturers", async () => {
  const folder = scratch();
  const out = join(folder, 'out');
  const count = `curl -qsS --noproxy '*' -b "SessionToken=\${1#*=}" "$TAFELBILD_URL/Entity?query=COUNT+RECORD+Lecture"`;
  const { store } = await withScripts(
    { after: `echo "$2 $3 $(${count})" > "${out}"` },
    { onNotebook: 'after', write: [folder] },
  );
  store.lectures.finish(store.lectures.get(ADMIN, 'nov').id);
  await expect
    .poll(() => existsSync(out) && readFileSync(out, 'utf8'))
    .toMatch(/^--lecture=nov --course=Statistics [\s\S]*results="3"/);
});

curlTest("the weekly digest gives a student their course's week, as text and as a PDF", async () => {
  const { url, passFor } = await withScripts({}, { allow: { 'digest.mjs': 'student' } });
  const { curl } = await testCurl(url, 'me', passFor('student').token);
  const { stdout, stderr, links } = outcomeOf(
    await curl('/scripting', '-F', 'call=digest.mjs', '-F', '-Ocourse=Statistics', '-F', '-Otop=2'),
  );
  expect(stderr).toBe('');
  expect(stdout).toContain(
    '2026-11-02  Regression (4 scenes)\n  Board at minute 0, up for 5 min\n  Slide at minute 30, up for 6 min: 100% of',
  );
  expect(stdout).not.toContain('Secret');
  expect((await curl(links[0])).text).toMatch(/^%PDF/);
});
