export interface GreyPicture {
  data: Uint8Array;
  width: number;
  height: number;
}

/** Of the page's height. A thinner band is a rule, or the middle of a line of bold type. */
const MIN_BAR_HEIGHT = 0.04;
/** A darker page is turned negative first, so that its bars are dark too. */
const MIN_GROUND = 128;
/** A bar is darker than this share of the page's ground. */
const BAR_DARKNESS = 0.75;
/** Of the page's width: where a row's ends are looked at, clear of the screen's frame. */
const MARGIN = 0.02;

function medianOf(levels: Uint8Array): number {
  const counts = new Uint32Array(256);
  for (const level of levels) counts[level]++;
  let below = 0;
  return counts.findIndex((count) => {
    below += count;
    return 2 * below >= levels.length;
  });
}

/**
 * Turns light letters on a dark bar into dark ones on the page's ground, in place. Tesseract has one threshold for the
 * whole page, and takes such a bar for a picture.
 */
export function lightenTitleBars({ data, width, height }: GreyPicture): void {
  if (medianOf(data) < MIN_GROUND) data.set(data.map((level) => 255 - level));
  const ground = medianOf(data);
  const margin = Math.floor(MARGIN * width);
  const rowsOf = (from: number, to: number) => data.subarray(from * width, to * width);
  const isDark = (row: Uint8Array) =>
    Math.max(medianOf(row), row[margin], row[width - 1 - margin]) < BAR_DARKNESS * ground;

  let top = 0;
  for (let y = 0; y <= height; y++) {
    if (y < height && isDark(rowsOf(y, y + 1))) continue;
    if (y - top >= MIN_BAR_HEIGHT * height) {
      const bar = rowsOf(top, y);
      const level = medianOf(bar);
      const gain = ground / (ground - level);
      bar.set(bar.map((value) => Math.max(0, ground - gain * Math.abs(value - level))));
    }
    top = y + 1;
  }
}
