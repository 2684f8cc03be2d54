import { cross, type Direction, minus, normalised, opticsOf, radians } from '../../../capture/index.js';
import { leastSquares } from '../../image/least-squares.js';
import { areaOf, coverOf, jaccardOf } from '../quads.js';
import { cornersOf, eachCorner, type Room } from '../room.js';
import { stageOf } from '../stage.js';
import { quadIn } from './amendment.js';
import { CROWD } from './findings.js';
import { angleBetween } from './overview.js';
import type { StillSurvey } from './still-survey.js';

// How a room file fares against the first still of a lecture.

/** Less than this is within what a survey, or a person who corrects it, gets wrong. */
const LEAST_TURN = radians(0.4);

/** Whether a surface shows no candidate now, but a crowd. */
export const facesAudience = (room: Room, { people, sightings }: StillSurvey): boolean =>
  room.surfaces.some((surface) => {
    const quad = quadIn(room, surface);
    const crowd = people.filter((person) => coverOf(quad, person.quad) > 0.3).length;
    return crowd >= CROWD && sightings.every((sighting) => jaccardOf(sighting.quad, quad) < 0.5);
  });

/** Each corner of the surfaces that show nearby in their old size, and where it is now. */
function movesIn(room: Room, { sightings }: StillSurvey): { from: Direction; to: Direction }[] {
  return room.surfaces.flatMap((surface) => {
    const was = quadIn(room, surface);
    const now = sightings
      .map(({ exact }) => exact[surface.kind])
      .find((quad) => jaccardOf(quad, was) > 0.5 && Math.abs(areaOf(quad) / areaOf(was) - 1) < 0.06);
    return now ? was.map((from, i) => ({ from, to: now[i] })) : [];
  });
}

/** The room turned with a camera that has been shifted. The same object unless one turn explains all that has moved. */
export function realigned(room: Room, survey: StillSurvey): Room {
  const moves = movesIn(room, survey);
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

  const surfaces = room.surfaces.map((surface) => {
    const corners = cornersOf(opticsOf(room.lens, room.size), eachCorner(quadIn(room, surface), turn));
    return { ...surface, corners: corners ?? surface.corners };
  });
  return { ...room, surfaces, stage: stageOf(room.lens, room.size, surfaces) };
}
