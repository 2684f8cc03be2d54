import { expect, test } from 'vitest';
import { opticsOf } from '../../../capture/index.js';
import { middleOf } from '../../../inference/room/quads.js';
import { quadOf } from '../../../inference/room/room.js';
import { frameOf } from '../../../inference/room/stage.js';
import { amend } from '../../../inference/room/survey/amendment.js';
import { findSurfaces } from '../../../inference/room/survey/findings.js';

const camera = { lens: { kind: 'flat', fov: 80 }, size: { width: 1600, height: 900 } } as const;
const cornersAt = (left, top, width, height) => frameOf({ width, height }).map(([x, y]) => [left + x, top + y]);
const quadAt = (...place) => quadOf(opticsOf(camera.lens, camera.size), cornersAt(...place));

/** The surfaces after a look has found a larger outline around a board in use, with more writing in it. */
function namesAfter(outline: number[]) {
  const surfaces = [{ name: 'board-1', kind: 'board', corners: cornersAt(300, 300, 500, 250) }];
  const room = { ...camera, mirror: false, surfaces, stage: frameOf(camera.size) };
  const writing = [330, 380, 430]
    .map((top) => quadAt(1000, top, 150, 30))
    .map((quad) => ({ quad, middle: middleOf(quad) }));
  const finding = {
    kind: 'board',
    quad: quadAt(...outline),
    cut: [false, false, false, false],
    odds: 2,
    inUse: true,
    writing,
    seen: [],
  };
  const after = amend({ room, names: ['board-1'], unused: [] }, [finding], { look: camera, watchedSeconds: 300 });
  return after.room.surfaces.map(({ name }) => name);
}

test('a panel gives way to its whole board, but a board not to its wall with a notice on it', () => {
  expect(namesAfter([300, 300, 1000, 250])).toEqual(['board-2']);
  expect(namesAfter([100, 100, 1400, 700])).toEqual(['board-1']);
});

/** A sighting in a still whose every place is that much lighter than the room. */
function sightingOf(kind: string, quad, { light = 1, lines = 0, odds = 2 }) {
  const backdrop = { usualLight: 100, spotAt: () => 0, usualColourOf: () => [1, 1, 1].map(() => 100 * light) };
  const look = { ...camera, still: { seconds: 0 }, people: [], writing: [], candidates: [], backdrop };
  const writing = new Array(lines).fill({ quad, middle: middleOf(quad) });
  return { look, kind, quad, cut: [false, false, false, false], odds, writing, isTaught: false };
}

test('the cloth around a screen in use is no board, unless it has writing with the projector off', () => {
  const surfaces = [{ name: 'screen-1', kind: 'screen', corners: cornersAt(420, 240, 560, 315) }];
  const room = { ...camera, mirror: false, surfaces, stage: frameOf(camera.size) };
  const [cloth, watch] = [quadAt(390, 215, 620, 365), { look: camera, watchedSeconds: 60 }];
  const listNames = (linesUnlit: number) => {
    const seen = [{ lines: linesUnlit }, { light: 1.5, lines: 5 }].map((how) => sightingOf('board', cloth, how));
    const findings = [
      { ...sightingOf('screen', quadAt(420, 240, 560, 315), {}), inUse: true, seen: [] },
      { ...seen[1], inUse: true, seen },
    ];
    return amend({ room, names: ['screen-1'], unused: [] }, findings, watch).room.surfaces.map(({ name }) => name);
  };
  expect([listNames(0), listNames(3)]).toEqual([['screen-1'], ['screen-1', 'board-1']]);
});

test('a faint outline counts as a screen beside one of its size, and not beside a larger one', () => {
  const countBeside = (width: number) => {
    const sure = sightingOf('screen', quadAt(100, 250, width, 0.6 * width), { odds: 5 });
    const faint = { ...sightingOf('screen', quadAt(1100, 250, 400, 240), { odds: -2.5 }), look: sure.look };
    return findSurfaces([sure.look], [sure, faint]).length;
  };
  expect([countBeside(400), countBeside(650)]).toEqual([2, 1]);
});
