import sharp from 'sharp';
import type { Picture } from '../../../capture/index.js';
import { printPage } from '../../../inference/boards/page.js';
import { BoardReader, chooseBoardSize } from '../../../inference/boards/reader.js';
import { extractWriting, RIM } from '../../../inference/boards/writing.js';
import { Grid } from '../../../inference/image/grid.js';

/** The page that the board tracker prints of one photograph, taken as it is for the board. */
export async function printBoard(file: string): Promise<Picture> {
  const size = chooseBoardSize(await sharp(file).metadata());
  const data = await sharp(file).resize(size.width, size.height, { fit: 'fill' }).removeAlpha().raw().toBuffer();
  const reader = new BoardReader(new Grid(size, RIM));
  const reading = reader.read({ ...size, channels: 3, data }, { people: [] }, 0);
  if (!reading) throw new Error(`${file} cannot be read as a board`);
  const writing = extractWriting(reading.layer, reading.threshold);
  return printPage({ ...reading, writing, isChalk: reader.pen.isChalk });
}
