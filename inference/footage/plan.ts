import { findGround, sizeText } from '../../capture/index.js';
import { count, intersect } from '../image/mask.js';
import type { Networks } from '../room/survey/networks.js';
import { Survey } from '../room/survey/survey.js';
import { WHOLE } from '../scenes/frames.js';
import { CleanViews } from './clean-view.js';
import { Contents } from './contents.js';
import { type Document, findDocuments } from './documents.js';
import { cellsWithin, type Frame, pickEvenly, SOME_WORDS } from './frames.js';
import { findOverlays } from './overlays.js';
import { findPanes } from './panes.js';
import { countMoves, findSetUps, type SetUp } from './set-ups.js';
import { findShots, type Shot } from './shots.js';
import { findZooms } from './zooms.js';

/** What each part of a recording shows, and how it is to be read. */
export interface Plan {
  shots: Shot[];
  /** For each frame that shows slides. */
  views: Map<Frame, CleanViews>;
  zooms: Set<Frame>;
  documents: Document[];
  setUps: SetUp[];
}

/** A camera that moves less often was knocked, which the pipeline follows by itself. */
const LEAST_MOVES = 2;
/** A grey level. A darker picture that looks rendered may be a hall with the lights off. */
const WHITE = 235;

async function isDarkHall(frames: readonly Frame[], networks: Networks): Promise<boolean> {
  const samples = pickEvenly(frames, 3);
  if (samples.some(({ grey }) => findGround(grey.data).level >= WHITE)) return false;
  const survey = new Survey(networks);
  for (const frame of samples) await survey.add(await frame.read());
  return (await survey.conclude()).some(({ cut, seen }) => !cut.includes(true) && seen.length === samples.length);
}

/** Undefined for what a fixed camera has filmed, and for a plain recording of slides: the pipeline takes those as they are. */
export async function planFootage(frames: readonly Frame[], networks: Networks): Promise<Plan | undefined> {
  const contents = new Contents(networks);
  const { panes, covers } = await findPanes(frames, contents);
  const shots: Shot[] = await findShots(frames, panes, contents);
  const listFrames = (some: Shot[]): Frame[] => some.flatMap((shot) => shot.frames);
  const slides = shots.filter(({ shows }) => shows === 'slides');

  const [views, documents]: [Plan['views'], Document[]] = [new Map(), []];
  let hasOverlays = false;
  for (const pane of new Set(slides.map((shot) => shot.pane))) {
    const [own, box] = [listFrames(slides.filter((shot) => shot.pane === pane)), pane?.box ?? WHOLE];
    const chats = pane ? [] : covers.map((cover) => ({ ...cover, isSolid: true }));
    const overlays = [...(await findOverlays(own, box, chats)), ...chats];
    const clean = new CleanViews(own, box, overlays);
    for (const frame of own) views.set(frame, clean);
    documents.push(...(await findDocuments(own, clean)));
    hasOverlays ||= overlays.length > 0;
  }
  const scrolled = new Set(documents.flatMap(({ sights }) => sights.map(({ frame }) => frame)));
  const zooms = await findZooms(
    listFrames(slides).filter((frame) => !scrolled.has(frame)),
    views,
  );
  const setUps = await findSetUps(listFrames(shots.filter(({ shows }) => shows === 'camera')));

  const lasting = setUps.filter(({ placements }) => placements.size > 1);
  const isEdited =
    new Set(shots.map(({ shows, pane }) => pane ?? shows)).size > 1 ||
    shots.some(({ pane }) => pane?.isLive) ||
    new Set(frames.map(sizeText)).size > 1 ||
    lasting.length > 1 ||
    lasting.some((setUp) => countMoves(setUp) >= LEAST_MOVES);
  const isScreen = documents.length > 0 || zooms.size > 0 || (hasOverlays && !(await isDarkHall(frames, networks)));
  return isEdited || isScreen ? { shots, views, zooms, documents, setUps } : undefined;
}

/** Whether what a skim has ignored in a frame is no part of any page: faces beside the slide, or an overlay. */
export function isUpToDate(frame: Frame, plan: Plan | undefined): boolean {
  const { ignored = [] } = frame.skimmed ?? {};
  if (ignored.length === 0) return true;
  const clear = plan?.views.get(frame)?.findClearCells([frame]);
  if (!clear) return plan?.shots.some(({ shows, frames }) => shows === 'faces' && frames.includes(frame)) === true;
  // The boxes have a cell to spare all round.
  return count(intersect(cellsWithin(ignored), clear)) < SOME_WORDS;
}
