import { type Box, findGround, isRendered, type Picture, resize } from '../../capture/index.js';
import { count, intersect } from '../image/mask.js';
import { cutOut, WHOLE } from '../scenes/frames.js';
import { type Content, type Contents, hasWriting, showsPeople } from './contents.js';
import { cellsUnder, correlateLayouts, encloseBoxes, type Frame, GRID, pickEvenly, splitRuns } from './frames.js';
import type { Pane } from './panes.js';

/** The frames between two cuts. `slides` is whatever a computer shows, and `camera` whatever was filmed. */
export interface Shot {
  shows: 'slides' | 'camera' | 'faces' | 'a title card';
  frames: Frame[];
  pane?: Pane;
}

interface Measured extends Omit<Shot, 'shows'> {
  ground: number;
  isDrawn: boolean;
  isMoving: boolean;
}

interface Read extends Measured {
  seen: Content[];
  isWritten: boolean;
  hasPeople: boolean;
}

/** A cut changes the brightness of this share of the cells by so many levels, and leaves the edges unrelated. */
const CUT = { share: 0.2, levels: 20, correlation: 0.4 };
/** The share of the cells that even a calm speaker changes from one still to the next. */
const STIR = 0.015;
/** The share of the height in which that is looked for. */
const ABOVE_CAPTIONS = 0.8;
/** A grey level, and a share of each side. */
const [CLIPPED, RIM] = [245, 0.04];
/** Levels. */
const SAME_GROUND = 4;
/** Somebody who takes up this share of the height stands before the writing, and is not in a window beside it. */
const TALL = 0.45;
/** A title card is up for a short while, and has a few lines about its middle. */
const CARD = { seconds: 15, lines: 4, offCentre: 0.06 };

function isCut(before: Frame, frame: Frame, box: Box): boolean {
  if (count(frame.changed) === 0) return false;
  const [first, second] = [before, frame].map(({ grey }) => ({ grey: resize(cutOut(grey, box), GRID.size) }));
  const [a, b] = [first, second].map(({ grey }) => resize(grey, { width: GRID.columns, height: GRID.rows }).data);
  const relit = GRID.where((cell) => Math.abs(a[cell] - b[cell]) > CUT.levels);
  return count(relit) >= CUT.share * GRID.count && correlateLayouts(first, second) < CUT.correlation;
}

/** A screen that glares is all one level too, but has a wall around it. */
function isDrawnToItsRim(grey: Picture): boolean {
  const { width, height, data } = grey;
  if (!isRendered(grey)) return false;
  const isOnRim = (at: number): boolean =>
    Math.max(Math.abs((at % width) / width - 0.5), Math.abs(at / width / height - 0.5)) > 0.5 - RIM;
  if (findGround(data).level < CLIPPED) return true;
  const rim = data.filter((_, at) => isOnRim(at));
  return isRendered({ width: rim.length, height: 1, channels: 1, data: rim }, { inPart: true });
}

function measure(frames: Frame[], pane?: Pane): Measured {
  const box = pane?.box ?? WHOLE;
  const [greys, cells] = [
    pickEvenly(frames, 3).map(({ grey }) => cutOut(grey, box)),
    cellsUnder([{ ...box, height: ABOVE_CAPTIONS * box.height }]),
  ];
  const steps = frames.slice(1).filter(({ skimmed }) => !skimmed?.isRepeat);
  const stirs = steps.filter(({ changed }) => count(intersect(changed, cells)) >= STIR * count(cells));
  return {
    frames,
    pane,
    ground: findGround(greys[greys.length >> 1].data).level,
    isDrawn: pane !== undefined || 2 * greys.filter(isDrawnToItsRim).length > greys.length,
    isMoving: stirs.length > 0 && 2 * stirs.length >= steps.length,
  };
}

/** What the shot shows, or undefined for a picture at rest, which may be a slide as well as an empty room. */
function tell(shot: Read, all: readonly Read[]): Shot['shows'] | undefined {
  const { pane, ground, isDrawn, isMoving, isWritten, hasPeople, seen } = shot;
  if (!isDrawn) {
    const hasOnlyNames = !isWritten && seen.every(({ lines, people }) => lines.length <= 2 * people.length);
    if (hasPeople && hasOnlyNames && all.some((other) => other.pane?.isLive)) return 'faces';
    // Between two frames, a slide with a photograph may have been in a fade.
    const isLived = seen.some(({ people }) => people.length > 0) || (isWritten && shot.frames.length > 2);
    return isMoving && isLived ? 'camera' : undefined;
  }
  const isLike = (level: number): boolean => Math.abs(level - ground) <= SAME_GROUND;
  const call = all.flatMap((other) => (other.pane?.isLive && !pane ? other.pane : []));
  const isOfTheCall = call.some(({ surround }) => isLike(surround));
  if (isWritten) {
    if (isOfTheCall && hasPeople && all.every((other) => !other.pane || !isLike(other.ground))) return 'faces';
    const isStoodAt = seen.some(({ people }) => people.some(({ height }) => height > TALL));
    return !pane && isMoving && isStoodAt ? 'camera' : 'slides';
  }
  if (hasPeople && (isMoving || call.length > 0)) return 'faces';
  const isOfTheDeck = all.some((other) => other.isDrawn && other.isWritten && isLike(other.ground));
  return isOfTheCall || (isMoving && !isOfTheDeck && seen.every(({ lines }) => lines.length < 2)) ? 'faces' : 'slides';
}

function looksLikeCard({ frames, pane, seen, isDrawn, isMoving }: Read, isAtAnEnd: boolean): boolean {
  const isCentred = ({ left, width }: Box): boolean => Math.abs(left + width / 2 - 0.5) < CARD.offCentre;
  const isSparse = ({ lines }: Content): boolean => {
    const rows = splitRuns(
      lines.toSorted((a, b) => a.top - b.top),
      (a, b) => b.top > a.top + a.height / 2,
    );
    return rows.length <= CARD.lines && (isAtAnEnd || rows.every((row) => isCentred(encloseBoxes(row))));
  };
  const isShort = frames[frames.length - 1].seconds - frames[0].seconds < CARD.seconds;
  return !pane && isDrawn && !isMoving && isShort && seen.every(isSparse);
}

/** A view of the room in which nobody moves must not pass for a slide with a photograph. */
async function findRooms(
  shots: readonly Read[],
  told: (Shot['shows'] | undefined)[],
  contents: Contents,
): Promise<void> {
  const isFilmedElsewhere = ({ frames: [frame] }: Read): boolean =>
    shots.some((other, at) => told[at] === 'camera' && correlateLayouts(other.frames[0], frame) >= CUT.correlation);
  const open = [...shots.entries()].filter(([at, { isDrawn }]) => !isDrawn && !told[at]);
  for (const [at, shot] of open) {
    const mayHaveSurface = shot.frames.length > 1 && shot.seen.some(({ lines }) => lines.length > 0);
    if (isFilmedElsewhere(shot) || (mayHaveSurface && (await contents.showsRoom(shot.frames[1])))) told[at] = 'camera';
  }
  for (const [at, shot] of open) if (isFilmedElsewhere(shot)) told[at] = 'camera';
}

/** Cuts the frames into shots, and says what each shows. */
export async function findShots(frames: readonly Frame[], panes: (Pane | undefined)[], contents: Contents) {
  const measured = splitRuns(
    frames,
    (a, b) => panes[a.index] !== panes[b.index] || isCut(a, b, panes[b.index]?.box ?? WHOLE),
  ).map((run) => measure(run, panes[run[0].index]));
  if (measured.every(({ isDrawn }) => !isDrawn)) return [{ shows: 'camera', frames: [...frames] } satisfies Shot];

  const shots: Read[] = [];
  for (const shot of measured) {
    const [seen, box] = [await contents.sample(shot.frames), shot.pane?.box ?? WHOLE];
    const [isWritten, hasPeople] = [hasWriting, showsPeople].map((test) => seen.some((one) => test(one, box)));
    shots.push({ ...shot, seen, isWritten, hasPeople });
  }
  const told = shots.map((shot) => tell(shot, shots));
  if (told.includes('slides')) await findRooms(shots, told, contents);
  const isEdited = told.includes('camera') || told.includes('faces') || shots.some(({ pane }) => pane?.isLive);
  const cards = shots.filter((shot, at) => looksLikeCard(shot, at === 0 || at === shots.length - 1));
  const deck = shots.filter((shot, at) => told[at] === 'slides' && !cards.includes(shot));
  const hasMoreToShow = deck.length > 0 || told.includes('camera');
  const hasWholeSlides = deck.some(({ pane }) => !pane);
  return shots.map((shot, at): Shot => {
    const isUnlikeTheDeck = deck.every(({ ground }) => Math.abs(ground - shot.ground) > SAME_GROUND);
    const isCard = told[at] === 'slides' && isEdited && hasMoreToShow && cards.includes(shot) && isUnlikeTheDeck;
    const isFilmed = !hasWholeSlides || (isEdited && (shot.hasPeople || shot.isMoving));
    const shows = isCard ? 'a title card' : (told[at] ?? (isFilmed ? 'camera' : 'slides'));
    return { shows, frames: shot.frames, pane: shot.pane };
  });
}
