import { expect, test } from 'vitest';
import { type Box, type Quad, toGrey } from '../../../capture/index.js';
import { findProjection } from '../../../inference/observe/projection.js';
import { block, type Drawing, drawn, HEIGHT, slide, WIDTH } from '../../support/slides.js';

function quadAround({ left, top, width, height }: Box): Quad {
  const toDirection = (x: number, y: number) => [x - WIDTH / 2, y - HEIGHT / 2, WIDTH] as const;
  const [right, bottom] = [left + width, top + height];
  return [toDirection(left, top), toDirection(right, top), toDirection(right, bottom), toDirection(left, bottom)];
}

const BOARD = { left: 0, top: 0, width: WIDTH, height: HEIGHT };
const SCREEN = { left: 100, top: -40, width: 280, height: 200 };

function isOn(...drawings: Drawing[]) {
  const thumbnail = { ...BOARD, picture: toGrey(drawn(slide(1, { paper: '#d0d0d0' }), ...drawings)) };
  return findProjection(quadAround(SCREEN), { quad: quadAround(BOARD), thumbnail, people: [] })?.isOn;
}

test('a screen that is as bright as the whiteboard behind it is known by its border', () => {
  expect(isOn(block('#222', 84, 0, 312, 180), block('#d8d8d8', 88, 0, 304, 176))).toBe(true);
});

test('writing where the edge of a screen would be is no screen', () => {
  expect(isOn()).toBe(false);
});
