import type { Box, Picture } from '../../capture/index.js';
import { enclose } from '../image/components.js';
import type { Foreground } from '../image/foreground.js';
import { maskForeground } from '../image/foreground.js';
import type { Mask } from '../image/mask.js';
import { areSame, count, intersect, pick, subtract, unite } from '../image/mask.js';
import { median, quantile } from '../image/statistics.js';
import type { Background } from './background.js';
import { estimateBackground, updateBackground } from './background.js';
import { compare, listChanges, withoutSpecks } from './difference.js';
import { MIN_PRINT, measureFocus } from './focus.js';
import { isClipped } from './glare.js';
import { COLUMNS, GRID, NO_CELLS, ROWS } from './grid.js';
import { findHeads } from './heads.js';
import type { PeopleSigns } from './people.js';
import { findStrokes } from './strokes.js';
import type { Thumbnail } from './thumbnail.js';
import { extractDetail, measureThumbnail, shrink } from './thumbnail.js';
import type { VideoRegion } from './video-region.js';

/** One screen in one still. */
export interface Reading extends Foreground {
  still: string;
  seconds: number;
  view: Picture;
  /** The view at the thumbnail's size. */
  small: Picture;
  /** Of the whole view, people and all, but without the borders of light and shade. */
  raw: Thumbnail;
  sharpness: number;
  thumbnail: Thumbnail;
  background: Background;
  /** Where a picture moves within the slide. */
  playing: Mask;
  heads: Mask;
}

/** Stills further apart than this say nothing about movement, and each has to be believed on its own. */
export const SPARSE_SECONDS = 15;

/** A projector's own message is one small block in these bounds, as shares of the view, on pure blue or on black. */
const MESSAGE_ON_BLUE = { width: 0.6, height: 0.25 };
const MESSAGE_ON_BLACK = { width: 0.28, height: 0.13 };
/** Grey level. The camera sees a projector's black no brighter in a darkened hall. */
const BLACK = 60;
/** The other channels are lower by this share on a blue screen, even with daylight on it. */
const BLUENESS = 0.35;
/** The signs are whole shapes already. A shadow or a hand reaches three cells beyond them. */
const MARGINS = { gaps: 0, nearness: 3 };
/** Fewer inked cells than a word of three letters has. */
const MIN_INKED_CELLS = 6;
/** The grain of an unlit screen is much the same in all cells, while even faint print stands far out from most. */
const OVER_GRAIN = 8;
/** Energy. If most cells have more, they are crowded with print. */
const MAX_GRAIN = 2;
/** Energy. Edges that have less, and no strokes among them, are those of daylight on an unlit screen. */
const MAX_EDGE_OF_LIGHT = 10;

export function readScreen(
  { still, seconds, view, people }: { still: string; seconds: number; view: Picture; people: readonly Box[] },
  last: Reading | undefined,
  { signs, video }: { signs: PeopleSigns; video: VideoRegion },
): Reading {
  const held = view === last?.view ? last : undefined;
  const small = held?.small ?? shrink(view);
  const { raw, sharpness } = held ?? readStrokes(small);
  const isRecent = last !== undefined && seconds - last.seconds < SPARSE_SECONDS;
  const since = isRecent && !held ? compare(last.raw, raw) : undefined;
  const isAsBefore = held || (since?.verdict === 'same' && Math.abs(since.gain - 1) < 0.1);
  const again = last && since && !isAsBefore ? updateBackground(last.background, small, raw) : undefined;
  const background = last && isAsBefore ? last.background : (again ?? estimateBackground(small, raw));
  const heads = held?.heads ?? findHeads(small, background);
  const changes = since ? listChanges(since) : NO_CELLS;
  const moved = isRecent ? subtract(changes, GRID.dilate(unite(heads, last.heads))) : undefined;
  const evidence = { seconds, size: view, background, boxes: people, heads, moved };
  const bodies = maskForeground(GRID, signs.find(evidence), MARGINS);
  const foreground = {
    hidden: unite(bodies.hidden, heads),
    doubtful: unite(bodies.doubtful, GRID.dilate(heads)),
    heads,
  };
  return withVideo(
    { still, seconds, view, small, raw, sharpness, background, ...foreground },
    video.update(raw, evidence),
    held,
  );
}

function readStrokes(small: Picture): Pick<Reading, 'raw' | 'sharpness'> {
  const whole = measureThumbnail(extractDetail(small));
  const { sharpness, shading } = measureFocus(small, whole);
  return { raw: measureThumbnail(whole.detail, shading, whole.noise), sharpness };
}

/** `held` is an earlier reading of the same view. Its thumbnail is kept if it can be, so that nothing is compared twice. */
export function withVideo(reading: Omit<Reading, 'thumbnail' | 'playing'>, playing: Mask, held?: Reading): Reading {
  const { raw, doubtful, background } = reading;
  if (held && areSame(held.doubtful, doubtful) && areSame(held.playing, playing))
    return { ...reading, playing, thumbnail: held.thumbnail };
  const unknown = [raw.unknown, doubtful, playing, findMargins(background)].reduce(unite);
  const thumbnail = { ...measureThumbnail(raw.detail, unknown, raw.noise), isClipped: isClipped(background.colour) };
  return { ...reading, playing, thumbnail };
}

/** The bands at the sides and below. The one above may hold the title. */
export function findMargins({ inner }: Background): Mask {
  return GRID.where((cell) => !GRID.isWithin(cell, { ...inner, top: 0 }));
}

/** Where the frame, a shoulder beside the screen or the projector's own label may be. */
function isAtEdge(cell: number): boolean {
  const across = Math.min(GRID.column(cell), COLUMNS - 1 - GRID.column(cell));
  const down = Math.min(GRID.row(cell), ROWS - 1 - GRID.row(cell));
  return across < 2 || down < 1 || (across < 4 && down < 3);
}

/** Whether the screen is dark, empty, or says only that it has no signal. */
export function isBlank({ thumbnail, background }: Reading): boolean {
  const inked = withoutSpecks(GRID.where((cell) => thumbnail.inked[cell] && !isAtEdge(cell)));
  const usual = median(thumbnail.energy);
  const least = usual < MAX_GRAIN && !background.pictorial ? OVER_GRAIN * usual : 0;
  if (count(GRID.where((cell) => inked[cell] && thumbnail.energy[cell] > least)) < MIN_INKED_CELLS) return true;
  const isFaint = quantile(pick(thumbnail.energy, inked), 0.9) < MAX_EDGE_OF_LIGHT;
  // A video's codec has taken the noise that would hide the corners of such a patch. But most of its outline is straight.
  const leastStrokes = Math.max(MIN_INKED_CELLS, Math.min(MIN_PRINT, count(inked) / 2));
  if (isFaint && count(withoutSpecks(intersect(findStrokes(thumbnail), inked))) < leastStrokes) return true;
  const [red, green, blue] = background.colour;
  const isBlue = blue - Math.max(red, green) > BLUENESS * blue && blue > BLACK;
  if (!isBlue && background.ink === 'dark' && Math.max(red, green, blue) > BLACK) return false;
  const limit = isBlue ? MESSAGE_ON_BLUE : MESSAGE_ON_BLACK;
  const bounds = enclose(
    [...inked.keys()].filter((cell) => inked[cell]),
    COLUMNS,
  );
  return bounds.width <= limit.width * COLUMNS && bounds.height <= limit.height * ROWS;
}
