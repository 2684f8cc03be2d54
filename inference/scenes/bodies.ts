import { type Box, type Picture, scaleBox } from '../../capture/index.js';
import type { Detector } from '../models/detector/detector.js';
import {
  correlateDetail,
  cutOut,
  type Frame,
  hasMoved,
  MOMENT_SECONDS,
  measureCover,
  reduce,
  WHOLE,
} from './frames.js';
import { findPatches } from './page-content.js';

// Who is really there, and who is only pictured on a slide. Boxes are in shares of the page, from 0 to 1.

/** What the stills say about a slide's page. */
export interface Evidence {
  frames: readonly Frame[];
  /** The part of the view that the page shows. */
  crop?: Box;
  /** Then the frames cannot say who reaches past the edge, and a listener may sit as still as a picture. */
  isOffStage?: boolean;
  /** Then what moves well inside it is a video. */
  hasShownSlides: boolean;
}

/** Pixels: enough for somebody who is a sixth as tall as the page is wide. */
const LONG_SIDE = 352;
/** Shares of the page: how near to its lower edge a body ends, and how far legs reach out of the view. */
const [FOOT, OVERHANG] = [0.05, 0.04];
/** Shares of the page. A body is no wider, and a head that peeps in is no lower. */
const [WIDEST, LOWEST] = [0.55, 0.08];
/** The correlation from which a frame shows the same thing in a region as the page does, and the detail for that. */
const [SAME, DETAIL] = [0.6, { radius: 12 }];
/** A share of the page, for hair, hands and a shadow. */
const MARGIN = 0.025;

const isGrounded = ({ top, height }: Box): boolean => top + height >= 1 - FOOT;
const mayBeBody = (patch: Box): boolean => isGrounded(patch) && patch.width <= WIDEST && patch.height >= LOWEST;
const reachesOut = ({ left, top, width, height }: Box): boolean =>
  Math.max(-left, left + width - 1, top + height - 1) > OVERHANG;

function widen(box: Box): Box {
  const [left, top] = [Math.max(0, box.left - MARGIN), Math.max(0, box.top - MARGIN)];
  const bottom = isGrounded(box) ? 1 : box.top + box.height + MARGIN;
  return { left, top, width: Math.min(1, box.left + box.width + MARGIN) - left, height: bottom - top };
}

async function detectPeople(page: Picture, detector: Detector): Promise<Box[]> {
  const found = await detector.people(page, { longSide: LONG_SIDE });
  return found.map(({ box }) => scaleBox(box, 1 / page.width, 1 / page.height));
}

/** How a region of the page behaved, in the frames that show the same in it. */
function observe(box: Box, page: Picture, { frames, crop = WHOLE }: Evidence): 'out' | 'still' | 'moving' | 'unknown' {
  const toView = (part: Box): Box => {
    const { left, top, width, height } = scaleBox(part, crop.width, crop.height);
    return { left: crop.left + left, top: crop.top + top, width, height };
  };
  const [own, region] = [cutOut(page, widen(box)), toView(widen(box))];
  const witnesses = frames.filter(({ grey }) => correlateDetail(own, cutOut(grey, region), DETAIL) >= SAME);
  const clear = witnesses.filter(({ people }) =>
    people.every((person) => !reachesOut(person) || measureCover(toView(box), person) < 0.5),
  );
  if (witnesses.length > 0 && clear.length === 0) return 'out';
  const moves = clear.flatMap((frame) => {
    const next = frames[frames.indexOf(frame) + 1];
    if (frame.hasStood) return false;
    // When the whole slide changes, nothing in it has moved.
    const isComparable = next?.seconds - frame.seconds < MOMENT_SECONDS && !isCut(frame, next, region);
    return isComparable ? hasMoved(frame, next, region) : [];
  });
  if (moves.length === 0) return 'unknown';
  // Somebody who pauses now and then is not a picture, and a picture that somebody passes is no body.
  return 2 * moves.filter(Boolean).length > moves.length ? 'moving' : 'still';
}

function isCut(before: Frame, after: Frame, { left, width }: Box): boolean {
  const beside =
    left > 1 - left - width ? { ...WHOLE, width: left } : { ...WHOLE, left: left + width, width: 1 - left - width };
  const [first, second] = [before, after].map(({ grey }) => cutOut(grey, beside));
  return hasMoved(before, after, beside) && correlateDetail(first, second, { radius: 4 }) < 0.8;
}

/** The regions of a slide's page in which somebody stands, or may stand. */
export async function findBodiesOnSlide(page: Picture, evidence: Evidence, detector: Detector): Promise<Box[]> {
  const grey = reduce(page);
  const people = (await detectPeople(page, detector)).filter((box) => {
    if (evidence.isOffStage && isGrounded(box)) return true;
    const behaviour = observe(box, grey, evidence);
    if (behaviour === 'out' || behaviour === 'still') return behaviour === 'out';
    return isGrounded(box) || (behaviour === 'moving' && !evidence.hasShownSlides);
  });
  // The detector misses many, and most of all a head or a shoulder alone.
  const patches = findPatches(page).filter(
    (box) => mayBeBody(box) && ['out', 'moving'].includes(observe(box, grey, evidence)),
  );
  return [...people, ...patches].map(widen);
}

/** The same for a board. Nobody is pictured there but in strokes, so a figure that is filled is a body. */
export async function findBodiesOnBoard(page: Picture, detector: Detector): Promise<Box[]> {
  const patches = findPatches(page);
  const people = patches.length > 0 ? await detectPeople(page, detector) : [];
  const isFilled = (person: Box): boolean => patches.some((patch) => measureCover(person, patch) > 0.3);
  return [...people.filter(isFilled), ...patches.filter(mayBeBody)].map(widen);
}
