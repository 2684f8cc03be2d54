import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Thumbnails } from '../../../inference/footage/thumbnails.js';
import { noise } from '../../capture/pictures.js';
import { scratch } from '../../support/scratch.js';

const pictures = Array.from({ length: 40 }, (_, seed) => noise(12 + seed, 7, seed, 1));

test('gives back each of more thumbnails than it holds in memory', () => {
  const thumbnails = new Thumbnails(join(scratch(), 'spool'));
  expect(pictures.map((picture) => thumbnails.keep(picture)).map((kept) => ({ ...kept }))).toEqual(pictures);
});

test('keeps them in memory if its file cannot be written', () => {
  const folder = scratch();
  mkdirSync(join(folder, 'thumbnails'));
  const thumbnails = new Thumbnails(folder);
  expect(pictures.map((picture) => thumbnails.keep(picture))).toEqual(pictures);
});
