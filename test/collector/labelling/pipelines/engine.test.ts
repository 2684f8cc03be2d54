import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startTafelbild } from '../../../support/command.js';
import { loop, pipelineOf, script, source, task, testPipelines } from '../../../support/pipelines.js';
import { scratch } from '../../../support/scratch.js';

const downloads = { dataExport: {} };
const imports = "import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';";
/** A script whose function has this body, with the script object as `s`. */
const doing = (body: string) => `${imports} export default async function (s) { ${body} }`;
const signing = (name: string) => doing(`appendFileSync(s.getPath('trace', 'pipe'), '${name}' + s.iteration + ' ');`);
const handingOutTrace = doing("s.outp.addDataExport(s.getPath('trace', 'pipe'));");
/** A process that has ended may wait a while to be reaped. */
const isAlive = (pid: string) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));

test('broadcasts proposals to both sides of a fork, and joins only when both are done', async () => {
  const { start, labelAll } = await testPipelines({
    pictures: 2,
    files: {
      'p.json': pipelineOf(
        [0, [9], source],
        [9, [2, 3], script('ask.ts')],
        [2, [4], task()],
        [3, [4], task()],
        [4, [5], script('count.cjs')],
        [5, null, downloads],
      ),
      'lib/box.ts': 'export const box: number[] = [0.5, 0.5, 0.2, 0.4];',
      'ask.ts': `import type { Script } from 'tafelbild/script';
        import { box } from './lib/box.js';
        export default function ({ inp, outp }: Script): void {
          for (const path of inp.datasources[0].pictures) {
            outp.requestAnnos(path, { annos: [box, [0.1, 0.2]], annoTypes: ['bbox', 'point'], annoLabels: ['board'] });
          }
        }`,
      'count.cjs': `module.exports = ({ inp, outp }) => {
        require('fs').writeFileSync('n.txt', inp.imgAnnos.length + ' ' + inp.imgAnnos[0].annotations.length);
        outp.addDataExport('n.txt');
      };`,
    },
  });
  const run = await start('own.p');
  await run.reaches('labelling');
  const [first] = await labelAll((await run.element(2)).task);
  expect(first).toMatchObject({ file: 'hall/1.jpg', origins: [{ by: 'model' }, { by: 'model' }] });
  expect(first.work.sketches).toMatchObject([
    {
      shape: 'bbox',
      points: [
        [0.4, 0.3],
        [expect.closeTo(0.6), expect.closeTo(0.7)],
      ],
      labels: ['board'],
    },
    { shape: 'point', points: [[0.1, 0.2]], labels: [] },
  ]);
  expect((await run.element(4)).state).toBe('pending');
  await labelAll((await run.element(3)).task);
  await run.reaches('finished');
  expect(await run.downloads(5)).toEqual(['4 2']);
});

test('gives a script its arguments, three contexts and a log, but not the admin token', async () => {
  process.env.TAFELBILD_TEST_SECRET = 'hidden';
  const { start, send } = await testPipelines({
    files: {
      'p.json': pipelineOf([0, [1], script('a.js')], [1, [2], script('b.js')], [2, null, { visualOutput: {} }]),
      'model.txt': 'from the project',
      'a.js': doing("writeFileSync(s.getPath('own'), ''); writeFileSync(s.getPath('shared', 'pipe'), 'from a');"),
      'b.js': `export const ARGUMENTS = { size: { value: 1 }, kind: { value: 'usual' } };${doing(`
        s.logger.warning(s.getArg('size'), s.getArg('kind'), process.env.TAFELBILD_TEST_SECRET);
        const seen = [existsSync(s.getPath('own')), readFileSync(s.getPath('shared', 'pipe')), readFileSync(s.getPath('model.txt', 'static'))];
        s.outp.addVisualOutput({ html: seen.join() });`)}`,
    },
  });
  await expect(start('own.p', { 1: { arguments: { sice: 2 } } })).rejects.toThrow(
    '400 the script has no argument "sice"',
  );
  const run = await start('own.p', { 1: { arguments: { size: 2 } } });
  await run.reaches('finished');
  expect(await run.log(1)).toContain('Warning: 2 usual undefined');
  const report = await send('GET', (await run.element(2)).outputs[0].url);
  expect(await report.text()).toBe('false,from a,from the project');
  expect(report.headers.get('content-security-policy')).toMatch(/^sandbox allow-same-origin; default-src 'none'/);
});

test('repeats nested loops, up to maxIteration or until a script breaks the innermost', async () => {
  const { start } = await testPipelines({
    files: {
      'p.json': pipelineOf(
        [0, [1], script('outer.js')],
        [1, [2], script('inner.js')],
        [2, [3], loop(1)],
        [3, [4], loop(0, 2)],
        [4, [5], script('end.js')],
        [5, null, downloads],
      ),
      'outer.js': signing('o'),
      'inner.js': doing(`if (s.iteration !== 0) s.breakLoop();
        appendFileSync(s.getPath('trace', 'pipe'), 'i' + s.iteration + (s.loopIsBroken() ? '! ' : ' '));`),
      'end.js': handingOutTrace,
    },
  });
  const run = await start('own.p');
  await run.reaches('finished');
  expect(await run.downloads(5)).toEqual(['o0 i0 i1! o1 i2! ']);
});

test("keeps each round's downloads, and lets an admin end an endless loop", async () => {
  const { start, labelAll, call } = await testPipelines({
    pictures: 3,
    files: {
      'p.json': pipelineOf(
        [0, [1], source],
        [1, [2, 3], script('a.js')],
        [2, [4], task()],
        [3, null, downloads],
        [4, null, loop(1)],
      ),
      'a.js': doing(`s.outp.requestAnnos(s.inp.datasources[0].pictures[s.iteration]);
        writeFileSync('n', 'round ' + s.iteration); s.outp.addDataExport('n');`),
    },
  });
  const run = await start('own.p');
  for (const isLast of [false, true]) {
    await run.reaches('labelling');
    if (isLast) await call('POST', `${run.url}/elements/4/break`);
    await labelAll((await run.element(2)).task);
  }
  await run.reaches('finished');
  expect(await run.downloads(3)).toEqual(['round 1', 'round 0']);
});

test('shows where a script failed, keeps nothing that it asked for, and tries again with other arguments', async () => {
  const { start, call } = await testPipelines({
    pictures: 1,
    files: {
      'p.json': pipelineOf(
        [0, [1], source],
        [1, [2], script('a.ts', { arguments: { mood: { value: 'bad' } } })],
        [2, null, task()],
      ),
      'a.ts': doing(`s.outp.requestAnnos(s.inp.datasources[0].pictures[0]);
        if (s.getArg('mood') === 'bad') throw new Error('no luck');`),
    },
  });
  const run = await start('own.p');
  await run.reaches('failed');
  expect((await run.element(1)).error).toBe('no luck');
  expect(await run.log(1)).toContain('a.ts:2');
  await call('POST', `${run.url}/elements/1/retry`, { arguments: { mood: 'good' } });
  await run.reaches('labelling');
  expect((await run.element(2)).progress).toEqual({ done: 0, left: 1 });
});

test.each([
  ['runs past its limit', 'for (;;);', { timeoutSeconds: 1 }, 'longer than its limit of 1 s'],
  ['exits', 'process.exit(3);', {}, 'ended early (exit code 3)'],
  ['proposes pixels', "s.outp.requestAnnos(s.getPath('p.json', 'static'), { annos: [[40, 30]] });", {}, 'use shares'],
  ['has nowhere to export to', "s.outp.addDataExport('x');", {}, 'needs a dataExport'],
])('fails a script that %s', async (_, body, settings, message) => {
  const { start } = await testPipelines({
    files: { 'p.json': pipelineOf([0, [1], script('a.js', settings)], [1, null, task()]), 'a.js': doing(body) },
  });
  const run = await start('own.p');
  await run.reaches('failed');
  expect((await run.element(0)).error).toContain(message);
});

test("reports a script's progress, and stops it together with what it started", async () => {
  const { start, call } = await testPipelines({
    files: {
      'p.json': pipelineOf([0, null, script('a.js')]),
      'a.js': doing(`console.log('pid', (await import('node:child_process')).spawn('sleep', ['600']).pid);
        s.updateProgress(42); for (;;);`),
    },
  });
  const run = await start('own.p');
  await expect.poll(async () => (await run.element(0)).percent).toBe(42);
  expect((await call('POST', `${run.url}/elements/0/stop`)).elements[0].error).toBe('it was stopped');
  const [, pid] = /pid (\d+)/.exec(await run.log(0));
  await expect.poll(() => isAlive(pid)).toBe(false);
});

test('goes on after the collector is killed in a script, and after it is stopped in a task', async () => {
  const data = scratch();
  const pidFile = join(data, 'pipelines/runs/1/pipe/pid');
  const first = await testPipelines({
    data,
    pictures: 2,
    files: {
      'p.json': pipelineOf(
        [0, [1], source],
        [1, [2], script('ask.js')],
        [2, [3], task()],
        [3, [4], script('slow.js')],
        [4, null, downloads],
      ),
      'ask.js': doing('for (const path of s.inp.datasources[0].pictures) s.outp.requestAnnos(path);'),
      'slow.js':
        doing(`writeFileSync('n', s.inp.imgAnnos.map(({ junk }) => junk ?? false).join()); s.outp.addDataExport('n');
        if (!existsSync('${pidFile}')) { writeFileSync('${pidFile}', String(process.pid)); for (;;); }`),
    },
  });
  const { id, reaches, element } = await first.start('own.p');
  await reaches('labelling');
  const ada = first.labellerAt((await element(2)).task);
  await ada('PUT', `pictures/${(await ada('POST', 'pictures')).picture.id}`, { sketches: [], labels: [], junk: true });
  await first.close();

  const flags = ['collector', '--data', data, '--port', '0', '--mqtt-port', '0'];
  const { child, output, exited } = startTafelbild(flags, { env: { TAFELBILD_TOKEN: first.token } });
  onTestFinished(() => void child.kill('SIGKILL'));
  await expect.poll(() => output.stdout).toContain('Admin token');
  const tasks = `${/http:\S+/.exec(output.stdout)[0]}/api/labelling/tasks/1`;
  const { picture } = await first.call('POST', `${tasks}/pictures?labeller=ada`);
  await first.call('PUT', `${tasks}/pictures/${picture.id}?labeller=ada`, picture.work);
  await expect.poll(() => existsSync(pidFile) && readFileSync(pidFile, 'utf8')).toBeTruthy();
  child.kill('SIGKILL');
  await exited;
  await expect.poll(() => isAlive(readFileSync(pidFile, 'utf8'))).toBe(false);

  const run = (await testPipelines({ data })).runAt(id);
  await run.reaches('finished');
  expect(await run.downloads(4)).toEqual(['true,false']);
});

test('starts no pipeline with a Python script, and is for admins alone', async () => {
  const { start, statusOf, passFor } = await testPipelines({
    files: { 'p.json': pipelineOf([0, null, script('a.py')]) },
  });
  await expect(start('own.p')).rejects.toThrow('Python scripts do not run: port a.py');
  expect(await statusOf('/api/pipelines/runs', { token: passFor('lecturer').token })).toBe(403);
});
