import {
  type Corners,
  type Direction,
  dewarp,
  dot,
  type Lens,
  type Picture,
  type Quad,
  radians,
  type Size,
  type Still,
  toGrey,
} from '../../../capture/index.js';
import { correlate, type Field } from '../../image/field.js';
import { mean } from '../../image/statistics.js';
import type { TextDetector, TextLine } from '../../models/text-detector.js';
import { gridOf, middleOf, testWithin } from '../quads.js';
import { eachCorner } from '../room.js';
import { frameOf } from '../stage.js';
import type { Overview } from './overview.js';
import { hasChanged, layTiles, makeThumbnail, type Tile } from './tiles.js';

/** A word or a line in one still. */
export interface Writing {
  quad: Quad;
  middle: Direction;
  /** Its tile, by index, and its corners there. */
  tile: number;
  corners: Corners;
  /** Its levels about their mean, on a small grid. */
  print: Field;
  /** From -1 for dark on light to 1 for light on dark. */
  lightness: number;
  /** Whether its tile has changed since the still before. */
  isFresh: boolean;
}

/** What the text detector has made of one still. */
export interface Reading {
  writing: Writing[];
  /** In grey. */
  tiles: Picture[];
}

const PRINT = { width: 48, height: 10 };
const PRINT_POINTS = gridOf(PRINT.width, PRINT.height);
/** A share of a tile, and an aspect. */
const BLOT = { height: 0.1, aspect: 1.8 };
/** With so many lines found in it already, a fine tile would only repeat them. */
const ENOUGH_LINES = 8;
/** A correlation of prints: above it they show the same, even out of focus. */
const SAME_PRINT = 0.45;
/** How far a knock against the camera moves a line. */
const KNOCK = Math.cos(radians(4));

function takePrint({ width, height, data }: Picture, [a, b, , d]: Corners): Field {
  const values = new Float32Array(PRINT_POINTS.length);
  for (let i = 0; i < values.length; i++) {
    const { 0: u, 1: v } = PRINT_POINTS[i];
    const x = Math.max(0, Math.min(width - 2, Math.round(a[0] + u * (b[0] - a[0]) + v * (d[0] - a[0])) - 1));
    const y = Math.max(0, Math.min(height - 2, Math.round(a[1] + u * (b[1] - a[1]) + v * (d[1] - a[1])) - 1));
    const at = y * width + x;
    values[i] = data[at] + data[at + 1] + data[at + width] + data[at + width + 1];
  }
  const usual = mean(values);
  for (let i = 0; i < values.length; i++) values[i] -= usual;
  return { ...PRINT, values };
}

/** The detector now and then marks a blank pane, or a part of a bare cloth, as one huge letter. */
function isBlot([a, b, , d]: Corners, tile: Size): boolean {
  const [length, height] = [b, d].map(([x, y]) => Math.hypot(x - a[0], y - a[1]));
  return height > BLOT.height * tile.height && length < BLOT.aspect * height;
}

function describe({ corners }: TextLine, tile: number, { toDirection }: Tile, picture: Picture): Writing {
  const quad = eachCorner(corners, toDirection);
  const print = takePrint(picture, corners);
  // Strokes are the smaller part, so the levels are skewed towards them.
  const [variance, skew] = [2, 3].map((power) => mean(print.values.map((value) => value ** power)));
  const lightness = Math.tanh((2 * skew) / (variance + 1) ** 1.5);
  return { quad, middle: middleOf(quad), tile, corners, print, lightness, isFresh: true };
}

/** Finds the writing in the stills of one camera. It reads a tile again only if that has changed. */
export class WritingFinder {
  private tiles?: Tile[];
  /** Resolves when all earlier stills are read. */
  private turn = Promise.resolve();
  private readonly last: { thumbnail: Picture; picture: Picture; writing: Writing[] }[] = [];

  constructor(
    private readonly text: TextDetector,
    private readonly lens: Lens,
  ) {}

  /** Small writing is looked for only where something has changed, unless `isThorough`. */
  read(still: Still, overview: Promise<Overview>, isThorough: boolean): Promise<Reading> {
    const reading = Promise.all([overview, this.turn]).then(([decoded]) => this.readInTurn(still, decoded, isThorough));
    this.turn = Promise.allSettled([this.turn, reading]).then(() => undefined);
    return reading;
  }

  private async readInTurn(still: Still, overview: Overview, isThorough: boolean): Promise<Reading> {
    const { last } = this;
    this.tiles ??= layTiles(this.lens, still, overview);
    const due = this.tiles
      .map((tile, index) => ({ tile, index, thumbnail: makeThumbnail(tile, overview) }))
      .filter(({ index, thumbnail }) => !last[index] || hasChanged(last[index].thumbnail, thumbnail));
    for (const tile of last) tile.writing = tile.writing.map((line) => ({ ...line, isFresh: false }));
    // A ring at a time, since all tiles in colour would take 20 MB.
    for (const isFine of [false, true]) {
      const ring = due.filter(({ tile }) => tile.isFine === isFine);
      const pictures = await dewarp(
        still,
        ring.map(({ tile }) => tile.map),
      );
      for (const [i, { tile, index, thumbnail }] of ring.entries())
        last[index] = { thumbnail, ...(await this.readTile(pictures[i], { tile, index, isThorough })) };
    }

    const writing: Writing[] = [];
    for (const tile of last) {
      const taken = writing.map(({ quad }) => testWithin(quad));
      writing.push(...tile.writing.filter(({ middle }) => !taken.some((isWithin) => isWithin(middle))));
    }
    return { writing, tiles: last.map(({ picture }) => picture) };
  }

  private async readTile(
    view: Picture,
    { tile, index, isThorough }: { tile: Tile; index: number; isThorough: boolean },
  ) {
    const { last } = this;
    const isWithin = testWithin(eachCorner(frameOf(view), tile.toDirection));
    const known = last.slice(0, index).flatMap(({ writing }) => writing.filter(({ middle }) => isWithin(middle)));
    const isWanted = !tile.isFine || (known.length < ENOUGH_LINES && (isThorough || index in last));
    const lines = isWanted ? await this.text.lines(view, { longSide: Math.max(view.width, view.height) }) : [];
    const picture = toGrey(view);
    const writing = lines.filter(({ corners }) => !isBlot(corners, picture));
    return { picture, writing: writing.map((line) => describe(line, index, tile, picture)) };
  }
}

/** Whether another still shows the same line: in its place, or near it after a knock against the camera. */
export const recursIn = ({ writing, tiles }: Reading, line: Writing): boolean =>
  correlate(line.print, takePrint(tiles[line.tile], line.corners)) > SAME_PRINT ||
  writing.some(
    ({ middle, print }) => dot(middle, line.middle) > KNOCK && correlate(line.print, print) > 1.4 * SAME_PRINT,
  );

export function writingIn(writing: readonly Writing[], quad: Quad): Writing[] {
  const isWithin = testWithin(quad);
  return writing.filter(({ middle }) => isWithin(middle));
}
