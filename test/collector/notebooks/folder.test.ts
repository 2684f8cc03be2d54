import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeNotebook } from '../../../collector/notebooks/files.js';
import { checkNotebookFolder } from '../../../collector/notebooks/index.js';
import { InputError } from '../../../common/index.js';
import { scratch } from '../../support/scratch.js';
import { lecture, notebookOf, sceneOf } from './sample.js';

const filesIn = (folder) => readdirSync(folder, { recursive: true }).sort();
const indexIn = (folder) => JSON.parse(readFileSync(join(folder, 'notebook.json'), 'utf8'));
const withScenes = (...ids) => notebookOf(ids.map((id) => sceneOf(id)));

test('writes the files of format 1', async () => {
  const out = join(scratch(), 'new', 'Übung 1');
  const compositions = [0, 2].map((seconds) => ({
    still: `${seconds}.jpg`,
    seconds,
    people: [],
    boards: [],
    screens: [],
  }));
  const board = sceneOf('a', { kind: 'board', spans: [[10, 152]], interest: 0.83 });
  await writeNotebook(notebookOf([board], { compositions }), out);

  expect(filesIn(out)).toEqual([
    'growth.json',
    'index.html',
    'notebook.json',
    'notebook.md',
    'notebook.pdf',
    'pages',
    'pages/001.jpg',
    'sequence.jsonl',
    'text.json',
  ]);
  const { parts, spans, stills } = board;
  const scene = { id: 'a', kind: 'board', image: 'pages/001.jpg', from: 10, to: 152, interest: 0.83, deckPage: null };
  expect(indexIn(out)).toEqual({ format: 1, lecture, scenes: [{ ...scene, stills, parts, spans }], warnings: [] });
  const lines = readFileSync(join(out, 'sequence.jsonl'), 'utf8').trimEnd().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toEqual(compositions);
});

test.each([
  ['holiday.jpg', 'a photograph'],
  ['notebook.json', '{"cells": [], "nbformat": 4}'],
  ['notebook.json', '{"format": 1, "lecture": {"id": "x"}, "scenes": [{"image": "../thesis.tex"}]}'],
])('refuses a folder with %s in it that is not a notebook', async (name, content) => {
  const out = scratch();
  writeFileSync(join(out, name), content);
  await expect(writeNotebook(withScenes('a'), out)).rejects.toThrow(/is not a notebook.*name a new or empty folder/);
  expect(filesIn(out)).toEqual([name]);
});

test('refuses a file, and a path through a file', () => {
  const file = join(scratch(), 'notes.txt');
  writeFileSync(file, 'mine');
  expect(() => checkNotebookFolder(file)).toThrow(InputError);
  expect(() => checkNotebookFolder(join(file, 'below'))).toThrow(/notes.txt is a file/);
});

test('replaces a notebook, and keeps what the user put into it or annotated', async () => {
  const out = scratch();
  writeFileSync(join(out, '.DS_Store'), '');
  await writeNotebook(withScenes('a', 'b', 'c'), out);
  const mine = ['notes.md', 'pages/sketch.jpg', 'notebook.pdf'];
  const later = new Date(Date.now() + 60_000);
  for (const name of mine) writeFileSync(join(out, name), 'mine');
  utimesSync(join(out, 'notebook.pdf'), later, later);

  await writeNotebook(withScenes('d'), out);
  expect(filesIn(join(out, 'pages'))).toEqual(['001.jpg', 'sketch.jpg']);
  expect(filesIn(out).filter((name) => name.includes('copy'))).toEqual(['notebook (your copy).pdf']);
  expect(readFileSync(join(out, 'notebook (your copy).pdf'), 'utf8')).toBe('mine');
  expect(readFileSync(join(out, 'notes.md'), 'utf8')).toBe('mine');
  expect(indexIn(out).scenes).toMatchObject([{ id: 'd' }]);
});

test("keeps a user's picture that has the name of a new page", async () => {
  const out = scratch();
  await writeNotebook(withScenes('a'), out);
  writeFileSync(join(out, 'pages/002.jpg'), 'mine');
  await writeNotebook(withScenes('a', 'b'), out);
  expect(readFileSync(join(out, 'pages/002 (your copy).jpg'), 'utf8')).toBe('mine');
});

test('leaves the old notebook, or none, when writing fails', async () => {
  const parent = scratch();
  const out = join(parent, 'notebook');
  const failing = notebookOf([sceneOf('x'), sceneOf('y', { page: () => Promise.reject(new Error('unreadable')) })]);
  await expect(writeNotebook(failing, out)).rejects.toThrow('unreadable');
  expect(filesIn(parent)).toEqual([]);

  await writeNotebook(withScenes('a'), out);
  const before = filesIn(parent);
  await expect(writeNotebook(failing, out)).rejects.toThrow('unreadable');
  expect(filesIn(parent)).toEqual(before);
  expect(indexIn(out).scenes).toMatchObject([{ id: 'a' }]);
});

test('recovers from a power cut while the files were moved into place', async () => {
  const out = scratch();
  await writeNotebook(withScenes('a', 'b'), join(out, '.tafelbild-ready'));
  mkdirSync(join(out, 'pages'));
  renameSync(join(out, '.tafelbild-ready/pages/001.jpg'), join(out, 'pages/001.jpg'));

  await writeNotebook(withScenes('c'), out);
  expect(filesIn(join(out, 'pages'))).toEqual(['001.jpg']);
  expect(existsSync(join(out, '.tafelbild-ready'))).toBe(false);
});
