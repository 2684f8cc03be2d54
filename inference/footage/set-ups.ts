import { decodeStill, type Picture, type Point, toGrey } from '../../capture/index.js';
import { alignEdges, buildEdgePyramid, type EdgePyramid, measureInPlace } from '../image/direct-alignment.js';
import {
  chain,
  type Homography,
  IDENTITY,
  invertHomography,
  measureDistance,
  projectFrame,
} from '../image/homography.js';
import { findKeypoints, type Keypoints, registerKeypoints } from '../image/keypoints.js';
import { count, intersect } from '../image/mask.js';
import { correlateLayouts, type Frame, pickEvenly } from './frames.js';

/** All that a camera has filmed from one place, however it was shaken, turned or zoomed. */
export interface SetUp {
  /** Where each frame lies in the first. */
  placements: Map<Frame, Homography>;
}

interface Look {
  frame: Frame;
  grey: Picture;
  edges: EdgePyramid;
  keypoints?: Keypoints;
}

/** A frame that others are laid over. */
interface Key extends Look {
  placement: Homography;
  setUp: SetUp;
}

interface Place {
  key: Key;
  placement: Homography;
  agreement: number;
}

interface Last extends Place {
  isAtRest: boolean;
}

/** Pixels. */
const LONG_SIDE = 640;
/** With less than this share of its edges changed, the camera has stood still. */
const AT_REST = 0.2;
/** Agreements. From the first, it is the same view with another slide or other lights. Below the second, a key has aged. */
const [SAME_VIEW, SURE] = [0.3, 0.6];
/** Shares of the width: the noise of an alignment, and a shift that the pipeline follows by itself. */
const [STILL, NEAR] = [0.0007, 0.005];
/** A correlation of layouts, and an agreement, that unrelated views do not reach. */
const FIXTURES = { layout: 0.3, edges: 0.08 };
/** Fewer keypoints agree by chance. The edges then decide. */
const LEAST_INLIERS = 8;
/** So many keys are tried for a frame that its own does not show, and so many are kept. */
const [KEYS_TRIED, KEYS_KEPT] = [6, 48];
/** Fewer edges than this, at the coarsest, are a dark room or a hand before the lens. */
const LEAST_EDGES = 60;

const haveOneSize = (a: Frame, b: Frame): boolean => a.width === b.width && a.height === b.height;
const chooseBest = (places: (Place | undefined)[]): Place | undefined =>
  places.filter((place) => place !== undefined).sort((a, b) => b.agreement - a.agreement)[0];

function align(look: Look, key: Key, start: Homography, off: Parameters<typeof alignEdges>[3]): Place {
  const { homography, agreement } = alignEdges(
    look.edges,
    key.edges,
    chain(start, invertHomography(key.placement)),
    off,
  );
  return { key, placement: chain(homography, key.placement), agreement };
}

function recognise(look: Look, key: Key): Place | undefined {
  const [own, other] = [look, key].map((one) => {
    one.keypoints ??= findKeypoints(one.grey, one.frame);
    return one.keypoints;
  });
  const { homography, inliers } = registerKeypoints(own, other);
  return inliers.length < LEAST_INLIERS ? undefined : align(look, key, chain(homography, key.placement), 'some');
}

/** First where the camera was, then near there, and last wherever it has been. */
function locate(look: Look, last: Last | undefined, keys: readonly Key[]): Place | undefined {
  let best = last && align(look, last.key, last.placement, 'a little');
  // If the room has stayed in place before a camera at rest, what has moved was a sliding board or the lecturer.
  const hasStayed =
    last?.isAtRest &&
    best &&
    best.agreement >= SAME_VIEW &&
    !hasMoved(look.frame, last.placement, best.placement, NEAR);
  if (hasStayed) return best;
  if (last) best = chooseBest([best, align(look, last.key, last.placement, 'far')]);
  for (const key of new Set([...(last ? [last.key] : []), ...pickEvenly(keys, KEYS_TRIED), ...keys.slice(-2)])) {
    if (best && best.agreement >= SURE) break;
    best = chooseBest([best, recognise(look, key)]);
  }
  // A turn about the lens's axis takes more steps to settle than a shift.
  if (best) best = chooseBest([best, align(look, best.key, best.placement, 'some')]);
  if (!best || best.agreement < SAME_VIEW) return undefined;
  // Errors add up along a chain of keys, so the first has the last word while it can.
  const first = keys.find(({ setUp }) => setUp === best.key.setUp) ?? best.key;
  if (first === best.key) return best;
  const anchored = align(look, first, best.placement, best.agreement < SURE ? 'far' : 'a little');
  const isBetter =
    anchored.agreement >= SAME_VIEW &&
    (anchored.agreement > best.agreement || !hasMoved(look.frame, best.placement, anchored.placement, NEAR));
  return isBetter ? { ...best, placement: anchored.placement } : best;
}

/**
 * A lecturer before a bare board, or a screen that is pulled down, changes most edges. It takes only a few in their
 * very places to show that the camera is where it was.
 */
function findFixtures(look: Look, keys: readonly Key[]): Place | undefined {
  const tried = [...keys.slice(-2).reverse(), ...pickEvenly(keys, KEYS_TRIED)].filter(({ frame }) =>
    haveOneSize(frame, look.frame),
  );
  const key = tried.find(
    ({ frame, edges }) =>
      correlateLayouts(frame, look.frame) >= FIXTURES.layout || measureInPlace(look.edges, edges) >= FIXTURES.edges,
  );
  return key && { key, placement: key.placement, agreement: 0 };
}

/** Sorts filmed frames by where the camera stood, and finds each one's place among the others. */
export async function findSetUps(frames: readonly Frame[]): Promise<SetUp[]> {
  const setUps: SetUp[] = [];
  let [keys, last]: [Key[], Last | undefined] = [[], undefined];
  for (const [at, frame] of frames.entries()) {
    const follows = frames[at - 1]?.index === frame.index - 1 && haveOneSize(frames[at - 1], frame);
    if (!last || !follows || count(intersect(frame.changed, frame.inked)) > AT_REST * count(frame.inked)) {
      const grey = toGrey(await decodeStill(await frame.read(), { longSide: LONG_SIDE }));
      const look: Look = { frame, grey, edges: buildEdgePyramid(grey, frame) };
      const isBlind = last && follows && look.edges.levels[0].edges.length < LEAST_EDGES;
      const found: Place | undefined = isBlind
        ? last
        : (locate(look, last, keys) ?? (last?.isAtRest ? findFixtures(look, keys) : undefined));
      const hasStayed: boolean =
        !!last && found?.key.setUp === last.key.setUp && !hasMoved(frame, last.placement, found.placement, STILL);
      const placement: Homography = (hasStayed ? last : found)?.placement ?? IDENTITY;
      const setUp: SetUp = found?.key.setUp ?? setUps[setUps.push({ placements: new Map() }) - 1];
      const key: Key = found && found.agreement >= SURE ? found.key : { ...look, placement, setUp };
      if (!keys.includes(key)) keys = [...(keys.length < KEYS_KEPT ? keys : keys.filter((_, i) => i % 2 === 0)), key];
      last = { key, placement, agreement: 1, isAtRest: !last || !hasMoved(frame, last.placement, placement, NEAR) };
    } else last.isAtRest = true;
    last.key.setUp.placements.set(frame, last.placement);
  }
  return setUps;
}

function hasMoved(frame: Frame, from: Homography, to: Homography, share: number): boolean {
  const before = projectFrame(from, frame);
  const isOff = (corner: Point, i: number): boolean => measureDistance(corner, before[i]) > share * frame.width;
  return projectFrame(to, frame).filter(isOff).length > 1;
}

/** How often the camera has moved from one frame to the next. */
export function countMoves({ placements }: SetUp): number {
  const places = [...placements];
  return places.slice(1).filter(([frame, placement], at) => hasMoved(frame, places[at][1], placement, NEAR)).length;
}
