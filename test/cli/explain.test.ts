import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { Explainer } from '../../inference/explain/explainer.js';
import { noise } from '../capture/pictures.js';
import { tafelbild } from '../support/command.js';
import { scratch } from '../support/scratch.js';
import { writeSmallLecture } from '../support/small-lecture.js';

const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

test('explains every page and every still, and changes no result', async () => {
  const [stills, plain, out, folder] = [scratch(), scratch(), scratch(), scratch()];
  const files = await writeSmallLecture(stills);
  await tafelbild(['run', stills, '--out', plain]);
  expect(await tafelbild(['run', stills, '--out', out, '--explain', folder])).toMatchObject({ code: 0 });

  const resultIn = (notebook: string) => {
    const { scenes } = JSON.parse(read(notebook, 'notebook.json'));
    return [scenes, scenes.map(({ image }) => read(notebook, image)), read(notebook, 'sequence.jsonl')];
  };
  expect(resultIn(out)).toEqual(resultIn(plain));

  const page = read(folder, 'index.html');
  expect(page.indexOf('This page shows the audience')).toBeLessThan(page.indexOf('<h1>'));
  const cards = page.split('<article class="page">').slice(1);
  expect(
    cards.map((card) => /a page, because (a wipe|the lecture has ended|the slide is new)/.exec(card)?.[1]).sort(),
  ).toEqual(['a wipe', 'the lecture has ended', 'the slide is new', 'the slide is new']);
  expect(page.match(/id="still-\d+"/g)).toHaveLength(files.length);
  const pictures = new Set([...page.matchAll(/src="pictures\/(.+?)"/g)].map(([, name]) => name));
  expect([...pictures].sort()).toEqual(readdirSync(join(folder, 'pictures')).sort());
  const steps = parse(read(folder, 'scores.csv'), { columns: true }).map(({ step }) => step);
  expect(steps).toEqual(expect.arrayContaining(['survey', 'observe', 'boards', 'slides', 'filter']));
});

test('keeps the explanation out of the notebook, which is handed to students', async () => {
  const out = scratch();
  const { code, stderr } = await tafelbild(['run', scratch(), '--out', out, '--explain', join(out, 'why')]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('shows the audience')]);
  expect(readdirSync(out)).toEqual([]);
});

test('replaces an earlier explanation, and leaves any other folder alone', async () => {
  const [own, foreign] = [scratch(), scratch()];
  const first = new Explainer(own);
  first.about('boards', 'left').picture('view', noise(16, 8));
  await first.finish('First');
  writeFileSync(join(own, 'pictures/mine.jpg'), '');
  await new Explainer(own).finish('Second');
  expect(readdirSync(join(own, 'pictures'))).toEqual(['mine.jpg']);

  writeFileSync(join(foreign, 'index.html'), 'My home page');
  expect(() => new Explainer(foreign)).toThrow('holds index.html');
  expect([read(foreign, 'index.html'), existsSync(join(foreign, 'pictures'))]).toEqual(['My home page', false]);
});

test('names stay text in the page and in the sheet', async () => {
  const folder = scratch();
  const explainer = new Explainer(folder);
  explainer.enter({ name: '=1+1.jpg', seconds: 0 });
  explainer.about('boards', '<script>').scores({ ink: 0.5 });
  await explainer.finish('<script>');
  expect(read(folder, 'index.html')).not.toContain('<script>');
  expect(read(folder, 'scores.csv')).toContain("\n'=1+1.jpg,0,boards,<script>,ink,0.5");
});
