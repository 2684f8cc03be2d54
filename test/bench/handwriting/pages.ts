import sharp from 'sharp';
import { encodeJpeg, type Picture } from '../../../capture/index.js';
import type { Lattice } from '../../../collector/notebooks/notebook.js';
import { readPage } from '../../../collector/notebooks/text/read-page.js';
import { packagePath } from '../../../common/index.js';
import { printPage } from '../../../inference/boards/page.js';
import { BoardReader, chooseBoardSize } from '../../../inference/boards/reader.js';
import { extractWriting, RIM } from '../../../inference/boards/writing.js';
import { Grid } from '../../../inference/image/grid.js';
import { shared } from '../../support/needs.js';
import { readJson } from '../survey/material.js';

export interface Board {
  words: string[];
  lattices: Lattice[];
}

type Photographs = 'tuned' | 'unseen' | 'french';

export const WORDS = readJson<Record<Photographs, Record<string, string>> & { lecture: string[] }>(
  packagePath('test/bench/handwriting/words.json'),
);

/** The page that the board tracker prints of one photograph, taken as it is for the board. */
async function printBoard(file: string): Promise<Picture> {
  const size = chooseBoardSize(await sharp(file).metadata());
  const data = await sharp(file).resize(size.width, size.height, { fit: 'fill' }).removeAlpha().raw().toBuffer();
  const reader = new BoardReader(new Grid(size, RIM));
  const reading = reader.read({ ...size, channels: 3, data }, { people: [] }, 0);
  if (!reading) throw new Error(`${file} cannot be read as a board`);
  const writing = extractWriting(reading.layer, reading.threshold);
  return printPage({ ...reading, writing, isChalk: reader.pen.isChalk });
}

export async function readBoards(set: Photographs): Promise<Board[]> {
  const boards: Board[] = [];
  for (const [name, words] of Object.entries(WORDS[set])) {
    const file = set === 'french' ? `boards/${name}` : `accessmath/${name.replace('/', '/keyframes/')}`;
    const { lattices } = await readPage(await encodeJpeg(await printBoard(shared(`data/${file}.jpg`))), 'board');
    boards.push({ words: words.split(' '), lattices });
  }
  return boards;
}
