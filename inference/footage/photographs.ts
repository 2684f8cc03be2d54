import {
  type Box,
  dewarp,
  mapView,
  opticsOf,
  type Picture,
  planeOf,
  type Quad,
  type Size,
  type Still,
  scaleBox,
} from '../../capture/index.js';
import { type Fullness, measureFullness } from '../boards/fullness.js';
import { findInk, paste } from '../boards/layer.js';
import { printPage } from '../boards/page.js';
import { BoardReader, chooseBoardSize } from '../boards/reader.js';
import { extractWriting, RIM } from '../boards/writing.js';
import type { Component } from '../image/components.js';
import { CELL, Grid } from '../image/grid.js';
import { subtract } from '../image/mask.js';
import { median, sum } from '../image/statistics.js';
import { isInFront, placeOn } from '../observe/person.js';
import { areaOf, partOf, testWithin } from '../room/quads.js';
import { cornersOf, quadOf, type SurfaceKind, viewSizeOf } from '../room/room.js';
import { frameOf } from '../room/stage.js';
import type { Look } from '../room/survey/look.js';
import type { Networks } from '../room/survey/networks.js';
import { Survey } from '../room/survey/survey.js';
import { writingIn } from '../room/survey/writing.js';
import type { Draft } from '../scenes/scene.js';
import type { SurfaceView } from '../tracker.js';

/** With less than this share of the writing on the surfaces that were found, the survey has missed the board. */
const FRAMED = 0.6;
/** With this share of the fullest surface's writing, another was photographed on purpose too. */
const ON_PURPOSE = 0.25;
/** Shares of a board: how far beyond its outline writing may still be on it, and the room that is left around that. */
const [OVERHANG, MARGIN] = [0.35, 0.03];
/** Pixels. */
const TALLEST_LINE = 80;

/** The board, and the writing that goes on over its next panel. */
function takeInWriting(quad: Quad, writing: Look['writing']): Quad {
  const { toUnit } = planeOf(quad);
  const isNear = (unit: number): boolean => Math.abs(unit - 0.5) < 0.5 + OVERHANG;
  const beside = writing.filter(({ middle }) => {
    const [u, v] = toUnit(middle) ?? [-1, -1];
    return isNear(u) && v > 0 && v < 1;
  });
  const across = beside.flatMap((line) => line.quad.map((corner) => toUnit(corner)?.[0] ?? 0.5)).filter(isNear);
  const [left, right] = [Math.min(0, ...across), Math.max(1, ...across)];
  return partOf(quad, [left < -MARGIN ? left - MARGIN : 0, 0, right > 1 + MARGIN ? right + MARGIN : 1, 1]);
}

function chooseSurfaces(look: Look, found: readonly { kind: SurfaceKind; quad: Quad }[]) {
  const measureWriting = (quad: Quad): number => {
    const isWithin = testWithin(quad);
    return sum(look.writing.map((line) => (isWithin(line.middle) ? areaOf(line.quad) : 0)));
  };
  const whole = quadOf(opticsOf(look.lens, look.still), frameOf(look.still));
  const amounts = found.map(({ quad }) => measureWriting(quad));
  if (look.writing.length === 0) return found.filter(({ kind }) => kind === 'board').slice(0, 1);
  if (sum(amounts) < FRAMED * measureWriting(whole)) return [{ kind: 'board' as const, quad: whole }];
  const chosen = found.filter((_, at) => amounts[at] >= ON_PURPOSE * Math.max(...amounts));
  const others = look.writing.filter(({ middle }) => chosen.every(({ quad }) => !testWithin(quad)(middle)));
  return chosen.map(({ kind, quad }) => {
    // Light writing on a dark ground is more often chalk than a slide, and prints well either way.
    const isChalk = sum(writingIn(look.writing, quad).map(({ lightness }) => lightness)) > 0;
    return kind === 'board' || isChalk ? { kind: 'board' as const, quad: takeInWriting(quad, others) } : { kind, quad };
  });
}

/** A surface in a photograph. `lines` are its writing, in the view's pixels. */
export interface Photographed extends SurfaceView {
  view: Picture;
  lines: Box[];
}

/** Surveys a photograph by itself, and gives the boards and screens that it was taken for, seen square on. */
export async function viewPhotograph(still: Still, networks: Networks): Promise<Photographed[]> {
  const survey = new Survey(networks, { isThorough: true });
  const look = await survey.add(still);
  const optics = opticsOf(look.lens, still);
  const views: Photographed[] = [];
  for (const { kind, quad } of chooseSurfaces(look, await survey.conclude())) {
    const corners = cornersOf(optics, quad);
    if (!corners) continue;
    const [people, lines] = [look.people, look.writing].map((found) => placeOn(planeOf(quad), found).filter(isInFront));
    const native = viewSizeOf({ lens: look.lens, size: still }, { corners });
    const size = kind === 'board' ? fitStrokes(chooseBoardSize(native), lines) : native;
    const [view] = await dewarp(still, [mapView({ optics, quad, size })]);
    const inPixels = (box: Box): Box => scaleBox(box, size.width, size.height);
    // One still cannot tell the gate who moves.
    views.push({
      name: `${kind}-1`,
      kind,
      view,
      people: people.map(inPixels),
      lines: lines.map(inPixels),
      isOffStage: true,
    });
  }
  return views;
}

/** From close by, strokes would be too broad to be taken for strokes. */
function fitStrokes(size: Size, lines: readonly Box[]): Size {
  const scale = Math.min(
    1,
    TALLEST_LINE /
      (size.height *
        median(
          lines.map(({ height }) => height),
          0,
        )),
  );
  const inCells = (length: number): number => 2 * CELL * Math.max(4, Math.round((scale * length) / (2 * CELL)));
  return { width: inCells(size.width), height: inCells(size.height) };
}

/**
 * A board's page from a single view. In a lecture, what is unlike the bare board waits until it has rested. Here it is
 * left out only if it comes in from the edge or with somebody, and is no writing.
 */
export function printBoard({
  view,
  people,
  lines,
}: Photographed): (Pick<Draft, 'page' | 'content'> & { fullness: Fullness }) | undefined {
  const grid = new Grid({ width: view.width, height: view.height }, RIM);
  const reader = new BoardReader(grid);
  const reading = reader.read(view, { people }, 0);
  if (!reading) return undefined;
  const { layer, threshold, hidden } = reading;
  const [boxed, written] = [grid.under(people), grid.under(lines)];
  const comesIn = ({ members }: Component): boolean => members.some((cell) => boxed[cell] || !grid.inner[cell]);
  paste(layer, undefined, grid.keep(subtract(hidden, written), comesIn));
  const writing = extractWriting(layer, threshold);
  const fullness = measureFullness(grid, findInk(writing, threshold));
  const page = printPage({ layer, writing, threshold, isChalk: reader.pen.isChalk });
  return fullness.ink > 0 ? { page, content: fullness.ink, fullness } : undefined;
}
