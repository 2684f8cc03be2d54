import { type Corners, cross, type Direction, minus, normalised, opticsOf, radians } from '../../../capture/index.js';
import { leastSquares } from '../../image/least-squares.js';
import { areaOf, jaccardOf } from '../quads.js';
import { cornersOf, eachCorner, type Room } from '../room.js';
import { stageOf } from '../stage.js';
import { quadIn } from './amendment.js';
import { CROWD, countCrowd } from './findings.js';
import type { Look } from './look.js';
import { angleBetween } from './overview.js';
import { findAgain, sharpen } from './placement.js';

// How a room file fares against the first still of a lecture.

/** Less than this is within what a survey, or a person who corrects it, gets wrong. */
const LEAST_TURN = radians(0.4);

/** Whether a surface shows no candidate now, but a crowd. */
export const facesAudience = (room: Room, look: Look): boolean =>
  room.surfaces.some((surface) => {
    const quad = quadIn(room, surface);
    return countCrowd(look, quad) >= CROWD && !findAgain(look, quad, surface.kind);
  });

/** Each corner of the surfaces that show nearby in their old size, and where it is now. */
async function listMoves(room: Room, look: Look): Promise<{ from: Direction; to: Direction }[]> {
  const moves = [];
  for (const { kind, corners } of room.surfaces) {
    const was = quadIn(room, { corners });
    const [best] = look.candidates
      .filter(({ quad, odds }) => odds[kind] > 0 && jaccardOf(quad, was) > 0.5)
      .sort((a, b) => b.odds[kind] - a.odds[kind]);
    const now = best && (await sharpen({ ...best, kind, look })).quad;
    if (now && Math.abs(areaOf(now) / areaOf(was) - 1) < 0.06)
      moves.push(...was.map((from, i) => ({ from, to: now[i] })));
  }
  return moves;
}

/** The room turned with a camera that has been shifted. The same object unless one turn explains all that has moved. */
export async function realigned(room: Room, look: Look): Promise<Room> {
  const moves = await listMoves(room, look);
  if (moves.length === 0) return room;
  // A small turn about an axis moves a direction by their cross product.
  const [x, y, z] = leastSquares(
    moves.flatMap(({ from: [a, b, c], to }) =>
      [
        [0, c, -b],
        [-c, 0, a],
        [b, -a, 0],
      ].map((terms, axis) => ({ terms, value: to[axis] - [a, b, c][axis], weight: 1 })),
    ),
  );
  const turn = (direction: Direction): Direction => normalised(minus(direction, cross(direction, [x, y, z])));
  const isExplained = moves.every(({ from, to }) => angleBetween(turn(from), to) < LEAST_TURN);
  if (Math.hypot(x, y, z) < LEAST_TURN || !isExplained) return room;

  const follow = (corners: Corners): Corners =>
    cornersOf(opticsOf(room.lens, room.size), eachCorner(quadIn(room, { corners }), turn)) ?? corners;
  const surfaces = room.surfaces.map((surface) => ({ ...surface, corners: follow(surface.corners) }));
  const blanked = room.blanked && { blanked: room.blanked.map(follow) };
  return { ...room, surfaces, ...blanked, stage: stageOf(room.lens, room.size, surfaces) };
}
