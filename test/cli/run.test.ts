import { mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { decodePicture, toGrey } from '../../capture/index.js';
import { tafelbild } from '../support/command.js';
import { lacks, shared } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { writeSmallLecture } from '../support/small-lecture.js';

interface Scene {
  kind: string;
  image: string;
  from: number;
  to: number;
  interest: number;
}

const scenesIn = (out: string): Scene[] => JSON.parse(readFileSync(join(out, 'notebook.json'), 'utf8')).scenes;

test('turns a folder into a notebook, reports what it skips, and shortens it when asked', async () => {
  const [stills, out] = [join(scratch(), 'Vorlesung für alle'), join(scratch(), 'notebook')];
  const files = await writeSmallLecture(stills);
  writeFileSync(join(stills, 'Thumbs.db'), 'not a picture');
  truncateSync(files[1], 20_000);

  const { code, stdout, stderr } = await tafelbild(['run', stills, '--out', out]);
  expect([code, stdout]).toEqual([0, `${join(out, 'notebook.pdf')}: 2 boards, 2 slides\n`]);
  expect(stderr.trim().split('\n').sort()).toEqual([
    expect.stringContaining(basename(files[1])),
    expect.stringContaining('Thumbs.db'),
  ]);
  expect(readdirSync(out).sort()).toEqual([
    'growth.json',
    'index.html',
    'notebook.json',
    'notebook.md',
    'notebook.pdf',
    'pages',
    'sequence.jsonl',
    'text.json',
  ]);
  expect(readFileSync(join(out, 'sequence.jsonl'), 'utf8').trim().split('\n')).toHaveLength(files.length - 1);

  const interests = scenesIn(out)
    .map(({ interest }) => interest)
    .sort()
    .reverse();
  await tafelbild(['run', stills, '--out', out, '--top', '1', '--threshold', String(interests[2])]);
  expect(scenesIn(out).map(({ interest }) => interest)).toEqual([interests[0]]);
  expect(readdirSync(join(out, 'pages'))).toHaveLength(1);
});

test('refuses an empty folder in one line', async () => {
  const empty = scratch();
  const { code, stderr } = await tafelbild(['run', empty, '--out', join(scratch(), 'notebook')]);
  expect([code, stderr.trim().split('\n')]).toEqual([2, [expect.stringContaining(empty)]]);
});

test('leaves alone a folder that is not a notebook', async () => {
  const out = join(scratch(), 'thesis');
  mkdirSync(out);
  writeFileSync(join(out, 'index.html'), 'three years of work');
  const { code, stderr } = await tafelbild(['run', scratch(), '--out', out]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(out)]);
  expect(readFileSync(join(out, 'index.html'), 'utf8')).toBe('three years of work');
});

test.skipIf(lacks('shared'))('gives the two boards of a real lecture, with nobody and no monitor in them', async () => {
  const out = join(scratch(), 'notebook');
  await tafelbild(['run', shared('data/whiteboard-lecture/board'), '--out', out]);
  const scenes = scenesIn(out);
  expect(scenes.map(({ kind }) => kind)).toEqual(['board', 'board']);
  expect(scenes[0].to).toBeLessThan(scenes[1].from);
  for (const { image } of scenes) {
    const { data } = toGrey(await decodePicture(join(out, image)));
    const dark = data.filter((level) => level < 128).length / data.length;
    // Handwriting covers about a fiftieth of a page, and a lecturer or the monitor a twentieth or more.
    expect(dark).toBeGreaterThan(0.01);
    expect(dark).toBeLessThan(0.035);
  }
});
