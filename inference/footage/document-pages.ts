import { crop, findGround, type Picture, toGrey } from '../../capture/index.js';
import { sum } from '../image/statistics.js';
import type { Draft, Span } from '../scenes/scene.js';
import type { Document, Sight } from './documents.js';
import { type Frame, pickEvenly, splitRuns } from './frames.js';
import { INK, type Range } from './scrolling.js';

/** Of the viewport's height. Its ends have shadows and bars over them, so they fill only rows that were never seen. */
const ENDS = 0.06;
/** A page is at most as high as this share of its width, or as the viewport: then it prints as large as a slide. */
const TALLEST = 0.75;
/** A share of a page's height: how far a cut may move to fall between two lines. */
const LEEWAY = 0.15;
const MOST_STILLS = 12;

/** The whole document, row by row, with each row as it was last seen. */
async function stitch({ views, sights, viewport }: Document): Promise<{ rows: Uint8Array[]; origin: number }> {
  const origin = Math.min(...sights.map(({ offset }) => offset)) + viewport.top;
  const rows: (Uint8Array | undefined)[] = [];
  const [stride, ends] = [3 * viewport.width, ENDS * viewport.height];
  let heading: Uint8Array[] = [];
  for (const [at, { frame, offset, inserted }] of sights.entries()) {
    if (inserted) {
      const [place, { pixels }] = [offset + inserted.row - origin, inserted];
      rows.splice(place, Math.max(0, -pixels), ...new Array<undefined>(Math.max(0, pixels)));
    }
    const next = sights[at + 1];
    if (next?.offset === offset && !next.inserted && next.frame.index === frame.index + 1 && !inserted) continue;
    const { data } = crop(await views.read(frame), { ...viewport, top: 0, height: viewport.top + viewport.height });
    const readRow = (y: number): Uint8Array => data.slice(y * stride, (y + 1) * stride);
    if (offset + viewport.top === origin) heading = Array.from({ length: viewport.top }, (_, y) => readRow(y));
    for (let y = 0; y < viewport.height; y++) {
      const place = offset + viewport.top + y - origin;
      const isAtAnEnd =
        (y < ends && next?.offset !== undefined && place > y) ||
        (y >= viewport.height - ends && rows.length > place + viewport.height - y);
      if (!rows[place] || !isAtAnEnd) rows[place] = readRow(viewport.top + y);
    }
  }
  return { rows: [...heading, ...rows.filter((row) => row !== undefined)], origin: origin - heading.length };
}

/** For each row, how many pixels differ from their neighbour as at a stroke's edge. */
function measureInk({ width, height, data }: Picture): number[] {
  return Array.from({ length: height }, (_, y) => {
    let edges = 0;
    for (let at = y * width + 1; at < (y + 1) * width; at++) if (Math.abs(data[at] - data[at - 1]) > 2 * INK) edges++;
    return edges;
  });
}

/** Pages of about one height, cut where the rows are barest. The empty end is left off. */
function paginate(ink: number[], tallest: number): Range[] {
  const { level: bare } = findGround(Uint8Array.from(ink, (edges) => Math.min(255, edges)));
  const end = Math.min(ink.length, ink.findLastIndex((edges) => edges > bare + 2) + Math.round(ENDS * tallest));
  const pages = Math.max(1, Math.ceil(end / tallest - LEEWAY));
  const cuts = Array.from({ length: pages - 1 }, (_, page) => {
    const [even, reach] = [((page + 1) * end) / pages, (LEEWAY * end) / pages].map(Math.round);
    const rate = (y: number): number => sum(ink.slice(y - 3, y + 3)) + Math.abs(y - even) / reach;
    return Array.from({ length: 2 * reach }, (_, i) => even - reach + i).reduce((a, b) => (rate(b) < rate(a) ? b : a));
  });
  return [0, ...cuts].map((from, page): Range => [from, cuts[page] ?? end]);
}

function describe(frames: Frame[], page: Picture, step: number): Pick<Draft, 'spans' | 'stills' | 'content' | 'page'> {
  const runs = splitRuns(frames, (a, b) => b.index > a.index + 1);
  return {
    page,
    spans: runs.map((run): Span => [run[0].seconds, run[run.length - 1].seconds + step / 2]),
    stills: pickEvenly(frames, MOST_STILLS).map(({ name }) => name),
    content: 1 - findGround(toGrey(page).data).share,
  };
}

/** A document as pages, in which every line stands once. Each is on show while the view holds more of it than of another. */
export async function printDocument(document: Document, step: number) {
  const { views, sights, viewport } = document;
  const { rows, origin } = await stitch(document);
  const join = ([from, to]: Range): Picture => ({
    width: viewport.width,
    height: to - from,
    channels: 3,
    data: new Uint8Array(Buffer.concat(rows.slice(from, to))),
  });
  const ranges = paginate(
    measureInk(toGrey(join([0, rows.length]))),
    Math.max(viewport.top + viewport.height, TALLEST * viewport.width),
  );
  const measureShown = ({ offset }: Sight, [from, to]: Range): number => {
    const top = offset + viewport.top - origin;
    return Math.min(to, top + viewport.height) - Math.max(from, top);
  };
  const pages = ranges.map((range) => {
    const most = Math.max(...sights.map((sight) => measureShown(sight, range)));
    const isChief = (sight: Sight): boolean =>
      ranges.every((other) => measureShown(sight, other) <= measureShown(sight, range));
    const shown = sights.some(isChief)
      ? sights.filter(isChief)
      : sights.filter((one) => measureShown(one, range) === most);
    return describe(
      shown.map(({ frame }) => frame),
      join(range),
      step,
    );
  });
  for (const { frame } of sights.filter(({ isLastChance }) => isLastChance))
    pages.push(describe([frame], crop(await views.read(frame), viewport), step));
  return pages;
}
