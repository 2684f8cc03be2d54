import type { Backdrop } from './backdrop.js';
import {
  addsDarkTitle,
  hangsOn,
  isHalfOf,
  isProjectedOn,
  isRestOfBoard,
  isRestOfScreen,
  isWellWithin,
  partsOf,
} from './nesting.js';
import type { Outline } from './outlines.js';
import { litnessOf, type Panel, panelOf, screenShaped, slideShaped } from './panels.js';
import { boundsIn, coverOf, likenessOf, overlapOf, partOf } from './quads.js';
import { ramp } from './tones.js';

export interface Choice extends Panel {
  /** Whether it is a bright picture on a larger cloth. */
  projected: boolean;
}

const MAX_PANELS = 12;

/** What decides between outlines that overlap: a firm one, plain or lit, and rather the whole than a part. */
function meritOf(panel: Panel): number {
  const plain = panel.plainness * (0.6 + 0.4 * ramp(panel.contrast, 2, 14));
  return (
    panel.firmness +
    0.5 * ramp(panel.firmness, 0.4, 0.85) * Math.max(plain, 1.2 * screenShaped(panel) * litnessOf(panel)) +
    0.08 * Math.log(panel.area)
  );
}

/** The panel with all that belongs to it. */
function wholeOf(part: Panel, panels: readonly Panel[], backdrop: Backdrop): Panel {
  const wholes = panels.filter(
    (outer) =>
      isRestOfScreen(outer, part, backdrop) || addsDarkTitle(outer, part, backdrop) || isRestOfBoard(outer, part),
  );
  const largest = Math.max(...wholes.map(({ area }) => area));
  return wholes.find(({ area }) => area > 0.96 * largest) ?? part;
}

/** The picture on a cloth, if the panel is the one or the other, or has some sides of each. */
function pictureAt(panel: Panel, panels: readonly Panel[], backdrop: Backdrop): Panel | undefined {
  const near = panels.filter(({ quad }) => likenessOf(quad, panel.quad) > 0.5);
  for (const picture of near.filter(({ quad }) => coverOf(panel.quad, quad) > 0.97)) {
    const cloths = near.filter((outer) => outer.firmness > 0.8 && isProjectedOn(picture, outer));
    const [cloth] = cloths.sort((a, b) => a.area - b.area);
    if (cloth)
      return wholeOf(
        picture,
        near.filter((other) => isWellWithin(other, cloth)),
        backdrop,
      );
  }
  return undefined;
}

/** The pictures of two projectors side by side, of which only one need show all its sides. */
function twinsOf(whole: Panel, panels: readonly Panel[], backdrop: Backdrop): Panel[] | undefined {
  const half = panels.find((inner) => isHalfOf(inner, whole));
  if (!half) return undefined;
  const left = boundsIn(half.quad, whole.quad)[0] < 0.25 ? 1 : -1;
  const twin = panelOf({ ...half, quad: partOf(half.quad, [left, 0, left + 1, 1]) }, backdrop);
  return twin && [half, twin];
}

function refined(best: Panel, panels: readonly Panel[], backdrop: Backdrop): Choice[] {
  const whole = wholeOf(best, panels, backdrop);
  if (panels.some((inner) => hangsOn(inner, whole))) return [];
  return (partsOf(whole, panels) ?? twinsOf(whole, panels, backdrop) ?? [whole]).map((part) => {
    const picture = pictureAt(part, panels, backdrop);
    return { ...(picture ?? part), projected: picture !== undefined };
  });
}

/** The best outlines that do not overlap, and that look like a board or a screen from afar. */
export function chosenAmong(outlines: readonly Outline[], backdrop: Backdrop): Choice[] {
  const panels = outlines
    .flatMap((outline) => panelOf(outline, backdrop) ?? [])
    .map((panel) => ({ panel, merit: meritOf(panel) }))
    .sort((a, b) => b.merit - a.merit)
    .map(({ panel }) => panel);
  const chosen: Choice[] = [];
  const isFree = (panel: Panel): boolean => chosen.every(({ quad }) => overlapOf(panel.quad, quad) < 0.25);
  for (const panel of panels) {
    const isFilled = panel.firmness > 0.85 && !panel.cut.includes(true) && slideShaped(panel.aspect) > 0.5;
    const isLikely = panel.plainness > 0.3 || screenShaped(panel) * litnessOf(panel) > 0.3 || isFilled;
    if (chosen.length < MAX_PANELS && isLikely && isFree(panel))
      chosen.push(...refined(panel, panels, backdrop).filter(isFree));
  }
  return chosen;
}
