import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadPipelines } from '../../../../collector/index.js';
import { packagePath } from '../../../../common/index.js';
import { tafelbild } from '../../../support/command.js';
import { lacks, shared } from '../../../support/needs.js';
import { folderWith, loop, pipelineOf, script, source, task } from '../../../support/pipelines.js';
import { scratch } from '../../../support/scratch.js';

const { checkPipeline, Projects } = await loadPipelines();
const python = script('ask.py');
const jsonUnder = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.json'))
    .map((name) => join(folder, name));

test.skipIf(lacks('shared'))("accepts the graph of each of LOST's samples, and names its Python scripts", async () => {
  const samples = jsonUnder(shared('data/formats')).filter((file) => /\/lost[^/]*\/[^/]*$/.test(file));
  const { code, stdout, stderr } = await tafelbild(['pipeline', 'check', ...samples]);
  expect(code).toBe(0);
  expect(stdout.match(/the graph is sound/g)).toHaveLength(13);
  expect(stderr).toContain('vis_image.py is a Python script and does not run');
});

test('finds nothing to remark on in the shipped pipelines', () => {
  expect(jsonUnder(packagePath('pipelines')).map((file) => checkPipeline(file).notes)).toEqual([[], []]);
});

test.each([
  ['a number used twice', pipelineOf([0, [1], source], [1, null, python], [1, null, python]), 'peN 1 is used twice'],
  ['an edge to nowhere', pipelineOf([0, [7], source]), 'element 0 (datasource) has peOut 7, but no element'],
  ['a cycle', pipelineOf([0, [1], source], [1, [2], python], [2, [3], task()], [3, [1], python]), '1 → 2 → 3 → 1'],
  ['an edge to itself', pipelineOf([1, [1], python]), '1 → 1'],
  [
    'a stray element',
    pipelineOf([5, null, python], [0, [1], source], [1, null, python]),
    '5 (script) is not connected',
  ],
  ['a task without input', pipelineOf([0, [1], task()], [1, null, python]), 'nothing leads to element 0'],
  ['a jump to nowhere', pipelineOf([0, [1], python], [1, null, loop(9)]), 'has peJumpId 9, but no element'],
  ['a jump forwards', pipelineOf([0, [1], python], [1, [2], loop(2)], [2, null, python]), 'does not lead to it'],
  ['a loop around nothing', pipelineOf([0, [1], source], [1, null, loop(0)]), 'repeats no script'],
  ['tangled loops', pipelineOf([0, [1, 2], python], [1, null, loop(0)], [2, null, loop(0)]), 'wait for each other'],
  ['an unknown kind', pipelineOf([0, null, { skript: {} }]), 'element 0 has "skript": give it one of datasource'],
  ['two kinds', pipelineOf([0, null, { ...source, ...python }]), 'is both datasource and script'],
  ['an unknown task', pipelineOf([0, [1], python], [1, null, task('xia')]), 'annoTask.type is "xia": write sia or mia'],
  ['a missing script', pipelineOf([0, null, script('gone.ts')]), 'runs gone.ts, which does not exist'],
  ['a script from outside', pipelineOf([0, null, script('../x.ts')]), 'outside the project'],
  ['broken JSON', '{\n"elements": [],\n}', 'p.json:3'],
  ['too many elements', pipelineOf(...Array.from({ length: 201 }, (_, n) => [n, null, python])), 'at most 200'],
])('explains %s', (_, pipeline, message) => {
  expect(() => checkPipeline(join(folderWith({ 'p.json': pipeline }), 'p.json'))).toThrow(message);
});

test('exits with 2 for a broken pipeline, and still checks the others', async () => {
  const cwd = folderWith({ 'bad.json': pipelineOf([0, [7], source]), 'good.json': pipelineOf([0, null, python]) });
  expect(await tafelbild(['pipeline', 'check', 'bad.json', 'good.json'], { cwd })).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('good.json: the graph is sound'),
    stderr: expect.stringContaining('bad.json  element 0'),
  });
});

test('says at import which Python scripts do not run, and takes a port in the place of one', async () => {
  const project = folderWith({
    'p.json': pipelineOf([0, [1], python], [1, null, script('export.py', { arguments: { size: { value: 3 } } })]),
    'settings.json': { threshold: 1 },
    'export.ts': "export const ARGUMENTS = { size: { value: 1, help: 'How many' } }; export default (): void => {};",
  });
  const data = scratch();
  const { code, stdout, stderr } = await tafelbild(['pipeline', 'import', project, '--name', 'old', '--data', data]);
  expect([code, stdout]).toEqual([0, 'old.p is imported, but cannot start yet\n']);
  expect(stderr).toContain('ask.py is a Python script and does not run: write ask.ts beside it');
  expect((await new Projects(data).templates()).at(-1)).toMatchObject({
    python: ['ask.py'],
    elements: [{}, { path: 'export.ts', arguments: { size: { value: '3', help: 'How many' } } }],
  });
});

test('refuses a project whose script does not load, and names the place', async () => {
  const project = folderWith({ 'p.json': pipelineOf([0, null, script('a.ts')]), 'a.ts': '\nconst = 1;' });
  await expect(new Projects(scratch()).import(project)).rejects.toThrow(/a\.ts does not load.*\(2:/);
});
