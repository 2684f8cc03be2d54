import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { loadSheets } from '../../common/index.js';
import { loadTraining } from '../../inference/index.js';
import { readBatchConfig } from '../../inference/training/batch/config.js';
import { readDatasets } from '../../inference/training/batch/sheets.js';
import { startTafelbild, tafelbild } from '../support/command.js';
import { lacks, shared } from '../support/needs.js';
import { folderWith, wallPictures } from '../support/pipelines.js';

const { parseSheet } = await loadSheets();
const HEADER = 'lecture;lecture_date;img_dir;pto_flat;pto_pc;crop_spec\n';
const CONFIG = `datasets: datasets.csv
models: models.csv
dirs:
  project_dir: &project /srv/old-machine
  scripts: &scripts [*project, scripts]
data_prep: { datasets_idx: 1, out_dir: [*project, out], resize_width: 200, hugin_scripts: [*scripts, hugin] }
ludwig: { models_idx: 0, out_dir: [*project, predict] }`;
const AS_IT_IS = 'p f0 w400 h300 v60\ni w400 h300 f0 v60 r0 p0 y0 n"x.png"\n';
const ROW = 'Algebra;20261019;/srv/old-machine/stills;;;100x80+10+20\n';

async function projectWith(rows = ROW, stills = 3) {
  const root = folderWith({
    'config.yaml': CONFIG,
    'datasets.csv': HEADER + rows,
    'models.csv': 'model_name;model_path;img_filter_spec\n=1+1;/srv/old-machine/models/a;"-negate"\n',
    'scripts/hugin/20261019_Algebra_flat.pto': AS_IT_IS,
    'scripts/hugin/20261019_Algebra_pc.pto': AS_IT_IS,
  });
  cpSync(await wallPictures(stills), join(root, 'stills'), { recursive: true });
  const flags = ['batch', join(root, 'config.yaml'), '--root', root, '--cores', '1'];
  const batch = (...more: string[]) => tafelbild([...flags, ...more]);
  async function pending() {
    const rows = parseSheet((await batch('--summary')).stdout, 'summary', ['rule', 'status']).map(({ cells }) => cells);
    return rows.filter(({ status }) => status !== 'ok').map(({ rule, status }) => `${rule} ${status}`);
  }
  return { at: (...parts: string[]) => join(root, ...parts), flags, batch, pending };
}

test('makes pictures, states and notebook, and then only what is stale', async () => {
  const { at, batch, pending } = await projectWith();
  expect((await batch('--dag')).stdout).toMatch(/stills_0 -> prepare_0.*prepare_0 -> crop_0.*crop_0 -> states_0/s);
  expect(existsSync(at('out'))).toBe(false);
  expect(await batch()).toMatchObject({ code: 0, stdout: '20261019_Algebra: 8 made, 8 of 8 up to date\n' });

  const prepared = await sharp(at('out/1_flat_pc_resize_mirror.png')).greyscale().raw().toBuffer();
  // The screen was on the left.
  expect([prepared.length, prepared[30 * 200 + 50] < 90, prepared[30 * 200 + 150] > 200]).toEqual([
    200 * 150,
    true,
    true,
  ]);
  expect(await sharp(at('out/crop/3_flat_pc_resize_mirror_crop.png')).metadata()).toMatchObject({
    width: 100,
    height: 80,
  });
  expect(readFileSync(at('predict/20261019_Algebra/results_model_0/prediction.csv'), 'utf8')).toMatch(
    /\nout\/crop\/1_flat_pc_resize_mirror_crop.png,(empty|partial|full),,,,,untrained rule\n/,
  );
  expect((await batch()).stdout).toContain('nothing made');

  writeFileSync(at('datasets.csv'), HEADER + ROW.replace('100x80', '90x80'));
  expect(await pending()).toEqual([...Array(3).fill('crop changed settings'), 'states stale input']);
  expect((await batch()).stdout).toContain('4 made');
  rmSync(at('notebooks/20261019_Algebra/notebook.pdf'));
  expect(await pending()).toEqual(['notebook missing']);
  utimesSync(at('stills/2.jpg'), 1000, 1000);
  expect(await pending()).toEqual([
    'prepare changed input',
    'crop stale input',
    'states stale input',
    'notebook missing',
  ]);
});

test('goes on after a kill, and keeps what was finished', async () => {
  const { at, flags, batch } = await projectWith(ROW, 12);
  const { child, output, exited } = startTafelbild(flags);
  child.stderr.on('data', () => output.stderr.includes(': crop') && child.kill('SIGKILL'));
  expect((await exited).code).toBe(null);
  const first = at('out/1_flat_pc_resize_mirror.png');
  const { mtimeMs } = statSync(first);
  writeFileSync(at('out/.00000000-0000-0000-0000-000000000000.part'), 'half a picture');

  expect((await batch()).stdout).toContain('26 of 26 up to date');
  expect([statSync(first).mtimeMs, readdirSync(at('out')).filter((name) => name.endsWith('.part'))]).toEqual([
    mtimeMs,
    [],
  ]);
});

test('names a row that cannot be done, keeps equal names apart, and leaves text as text', async () => {
  const projects = ['flat', 'pc'].map((kind) => `scripts\\hugin\\20261019_Algebra_${kind}.pto`).join(';');
  const { at, batch } = await projectWith(
    `Gone;20261018;/srv/old-machine/gone;;;\n${ROW}../<b>;20261020;stills;${projects};\n`,
    4,
  );
  const pictures = [1, 2, 3, 4].map((number) => ({
    file: `${number}.jpg`,
    path: at('stills', `${number}.jpg`),
    labels: [{ name: number % 2 ? 'empty' : 'full', by: 'model' }],
    annotations: [],
  }));
  const { trainState, writeModel } = await loadTraining();
  await writeModel(await trainState({ pictures }, { effort: 0.005, filters: '-negate' }), at('models/a'));

  const { code, stderr } = await batch('--lecture', 'Gone', '--lecture', '2', '--report', at('report.html'));
  expect([code, stderr]).toEqual([2, expect.stringMatching(/datasets.csv:2 .*gone does not exist/)]);
  expect(readdirSync(at('out')).sort()).toEqual(['.tafelbild', '20261020_..__b_']);
  expect(readFileSync(at('predict/20261020_..__b_/results_model_0/prediction.csv'), 'utf8')).toMatch(/\d,'=1\+1\n$/);
  expect(readFileSync(at('report.html'), 'utf8')).toMatch(/gone does not exist.*4 of 4.*data:image\/jpeg/s);
});

test('asks for --root where the project is not on this machine', async () => {
  const { at } = await projectWith(ROW, 1);
  expect(await tafelbild(['batch', at('config.yaml')])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('with --root'),
  });
});

test('reads a date however a spreadsheet has rewritten it, and refuses one that could be two', () => {
  const nameFor = (date: string) => {
    const root = folderWith({ 'config.yaml': CONFIG, 'datasets.csv': `${HEADER}A;${date};x\n` });
    return readDatasets(readBatchConfig(join(root, 'config.yaml'), []))[0].name;
  };
  const spellings = [
    '20191219',
    '20191219.0',
    '2.0191219E+07',
    '20.191.219',
    '2019-12-19',
    '19.12.2019',
    '12/19/2019',
    '19/12/2019',
  ];
  expect(new Set(spellings.map(nameFor))).toEqual(new Set(['20191219_A']));
  for (const date of ['01/02/2020', '20191232', '2,02E+07', ''])
    expect(() => nameFor(date)).toThrow('datasets.csv:2  lecture_date');
});

test.skipIf(lacks('shared'))("prepares BilderSkript's still from its own files as its author did", async () => {
  const own = (name: string) => readFileSync(shared('data/bilderskript', name));
  const root = folderWith({
    ...Object.fromEntries(['config.yaml', 'datasets.csv', 'models.csv'].map((name) => [name, own(name)])),
    ...Object.fromEntries(
      ['flat', 'pc'].map((kind) => [`scripts/hugin/20191219_RTWIBSE_${kind}.pto`, own(`20191219_RTWIBSE_${kind}.pto`)]),
    ),
    'images/20191219_RTWIBSE/IMG_20191219_094800_001.insp': own('fisheye.jpg'),
  });
  expect((await tafelbild(['batch', join(root, 'config.yaml'), '--root', root, '--lecture', '0'])).code).toBe(0);
  const made = join(root, 'images/output/IMG_20191219_094800_001_flat_pc_resize_mirror.png');
  expect(await sharp(made).metadata()).toMatchObject({ width: 500, height: 348 });
  expect(existsSync(join(parse(made).dir, 'crop', `${parse(made).name}_crop.png`))).toBe(true);

  const coarse = (picture) => picture.flatten().resize(50, 35, { fit: 'fill' }).greyscale().raw().toBuffer();
  const [ours, his] = await Promise.all([coarse(sharp(made)), coarse(sharp(own('fisheye_flat_pc.png')))]);
  expect(ours.reduce((sum, value, at) => sum + Math.abs(value - his[at]), 0) / ours.length).toBeLessThan(6);
});
