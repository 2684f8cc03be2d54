import { median, ramp } from '../../image/statistics.js';
import { litnessOf, screenShaped, slideShaped } from './candidates.js';
import type { Choice } from './choice.js';
import type { Marks } from './marks.js';
import { countOf, lightOf } from './tones.js';

/** A candidate, and what a close look adds. */
export interface Signs extends Choice {
  marks: Marks;
  framedSides: number;
  darkSides: number;
  /** Whether it hangs above the heads of all who are in sight. */
  isOutOfReach: boolean;
}

/** From 0 to 1 each. A cloth is a screen with the projector off. */
export interface Scores {
  screen: number;
  board: number;
  cloth: number;
  /** That something is written or shown on it. */
  inUse: number;
}

/** A solid angle: two thirds of what a usual flat lens sees. */
const FRAME_FILLING = 0.5;

/** Any of several signs will do, and weak ones add up. */
const anyOf = (...signs: number[]): number => 1 - signs.reduce((doubt, sign) => doubt * (1 - sign), 1);

const fillsFrame = ({ cut, area }: Choice): boolean => countOf(cut) >= 2 && area > FRAME_FILLING;

const isPale = ({ glow, ground }: Signs): boolean => glow > -25 || lightOf(ground) > 170;

/** White, grey, black or green, even in warm light: not the brown of a door or the blue of a desk. */
function boardColoured({ ground: [red, green, blue] }: Choice): number {
  return ramp((red - green) / green, 0.1, 0.05) * ramp((blue - green) / green, 0.14, 0.08);
}

/** Seams, shelves and blinds run straight up and across, and noise is neither pen nor chalk. */
const writtenOn = ({ spread, squareness, lightness }: Marks): number =>
  ramp(spread, 0.02, 0.1) * ramp(squareness, 0.84, 0.74) * ramp(Math.abs(lightness), 0.1, 0.25);

const markedOn = ({ spread, squareness, lightness, rows }: Marks): number =>
  ramp(spread, 0.01, 0.05) *
  ramp(squareness, 0.95, 0.87) *
  Math.max(ramp(Math.abs(lightness), 0.05, 0.15), ramp(rows, 0.15, 0.3));

const typesetOn = (marks: Marks): number => ramp(marks.rows, 0.3, 0.5) * markedOn(marks);

/** A projection screen has a black border. */
const borderedOf = ({ darkSides, rises, glow }: Signs): number =>
  Math.max(ramp(darkSides, 1, 3), ramp(median(rises) - Math.max(0, glow), 40, 70) || 0);

function screenScoreOf(signs: Signs): number {
  const { marks, glow, plainness } = signs;
  const [typeset, bordered, projected] = [typesetOn(marks), borderedOf(signs), Number(signs.projected)];
  const overexposed = ramp(lightOf(signs.ground), 250, 256);
  const isLit = Math.max(ramp(litnessOf(signs), 0.1, 0.5), projected * ramp(glow, 0, 10), typeset * bordered);
  // A whiteboard on a dark wall is bright too.
  const handwritten = writtenOn(marks) * ramp(marks.rows, 0.4, 0.28) * plainness;
  const outshines = ramp(glow, 35, 75) * (0.9 - 0.6 * handwritten);
  // And some people write very neatly.
  const paleFramed = ramp(signs.framedSides, 2, 4) * (1 - bordered) * plainness * ramp(glow, 45, 30);
  const isNoBoard = anyOf(
    typeset * (1 - 0.7 * paleFramed),
    outshines,
    0.7 * projected,
    0.6 * (1 - plainness),
    0.35 * bordered,
    signs.isOutOfReach ? 0.4 : 0,
    0.6 * overexposed,
  );
  // And so is a window.
  const faintlyMarked = overexposed * markedOn({ ...marks, spread: 3 * marks.spread });
  const isNoWindow =
    0.35 +
    0.65 * Math.max(markedOn(marks), faintlyMarked, projected, 0.8 * (1 - plainness) * ramp(marks.spread, 0.01, 0.04));
  const outlined = ramp(signs.firmness, 0.55, 0.75) * ramp(countOf(signs.cut), 4, 0.5);
  // Wider than one projector throws, it needs type to tell it from a whiteboard.
  const shaped = Math.max(slideShaped(signs.aspect), screenShaped(signs) * typeset);
  // With no wall in sight, only the type tells.
  const closeBy = fillsFrame(signs) ? ramp(marks.rows, 0.35, 0.55) * markedOn(marks) : 0;
  return Math.max(closeBy, outlined * shaped * isLit * isNoBoard * isNoWindow);
}

function boardScoreOf(signs: Signs): number {
  const { aspect, firmness, framedSides, contrast } = signs;
  const [cuts, coloured] = [countOf(signs.cut), boardColoured(signs)];
  // Other things' edges close loose outlines on a wall, and a pair of legs before it passes for writing.
  const outlined = isPale(signs) && !fillsFrame(signs) ? ramp(firmness, 0.72, 0.84) : 1;
  const written = outlined * writtenOn(signs.marks) * (0.4 + 0.6 * coloured);
  const standsOut = Math.max(ramp(framedSides, 2, 4), isPale(signs) ? 0 : ramp(contrast, 25, 50));
  // A window has a frame too, but it burns out.
  const hung =
    cuts === 0 ? ramp(lightOf(signs.ground), 256, 251) * coloured * ramp(firmness, 0.68, 0.8) * standsOut : 0;
  const shaped = ramp(aspect, 0.65, 0.95) * ramp(aspect, 8, 6);
  return (
    ramp(firmness, 0.45, 0.62) *
    shaped *
    ramp(signs.plainness, 0.2, 0.7) *
    Math.max(written, 0.8 * hung, fillsFrame(signs) ? 0.7 * ramp(lightOf(signs.ground), 85, 105) : 0)
  );
}

/** How much a candidate looks like each kind of surface, in one still. */
export function scoresOf(signs: Signs): Scores {
  const { marks, aspect, plainness, firmness } = signs;
  const screen = screenScoreOf(signs);
  const inUse = Math.max(writtenOn(marks), typesetOn(marks));
  const bare = isPale(signs)
    ? ramp(firmness, 0.6, 0.75) *
      slideShaped(aspect) *
      plainness *
      borderedOf(signs) *
      boardColoured(signs) *
      (1 - inUse)
    : 0;
  return {
    screen,
    cloth: bare * (1 - screen),
    board: boardScoreOf(signs) * ramp(screen, 0.7, 0.3) * (1 - bare),
    inUse,
  };
}

/** Most candidates are stretches of wall or floor, which a close-up would only confirm. */
export function isWorthACloseUp(candidate: Choice): boolean {
  const { aspect, area, cut, firmness, plainness, projected } = candidate;
  const mayBeBoard =
    plainness > 0.3 && aspect > 0.8 && aspect < 7 && (boardColoured(candidate) > 0.2 || area > FRAME_FILLING / 2);
  const mayBeScreen =
    screenShaped(candidate) > 0.4 && firmness > 0.6 && (projected || litnessOf(candidate) > 0.1 || firmness > 0.8);
  return (mayBeBoard || mayBeScreen) && (countOf(cut) < 3 || area > FRAME_FILLING / 2);
}
