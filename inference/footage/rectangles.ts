import type { Box, Picture } from '../../capture/index.js';

/** A row or a column in which an edge runs. `sums` counts the pixels of the edge up to each place along it. */
interface Line {
  at: number;
  /** Missing for the picture's own border. */
  sums?: Uint16Array;
}

/** Levels: a white page beside a light grey pane. */
const STEP = 6;
/** Of the picture's side. No letter has so long a stroke. */
const LEAST_RUN = 0.15;
const PROBES = 8;
const MOST_LINES = 12;
/** What a shared window or a slide can be like: its share of the picture, and its width over its height. */
const [AREA, ASPECT] = [
  { from: 0.18, to: 0.95 },
  { from: 0.7, to: 2.2 },
];
/** Captions or a webcam's window may hide a part of one side, and one corner. */
const SEEN = { eachSide: 0.4, allSides: 0.8 };
/** Of a side: the end of it that makes a corner, even a rounded one. */
const ARM = 0.05;
/** Pixels at the picture's border. */
const RUNS_OUT = 3;

/** `across` leads to the next line, and `along` along it. */
function findLines({ data }: Picture, [lines, across]: number[], [length, along]: number[]): Line[] {
  const stride = Math.floor((LEAST_RUN * length) / PROBES);
  /** A long run takes in several probes in a row, which few lines do. */
  const mayHaveRun = (at: number): boolean => {
    for (let i = 0, run = 0; i < length; i += stride || 1) {
      const pixel = at * across + i * along;
      run = Math.abs(data[pixel] - data[pixel - across]) >= STEP ? run + 1 : 0;
      if (run >= PROBES || stride === 0) return true;
    }
    return false;
  };
  const found: (Line & { strength: number })[] = [];
  const sums = new Uint16Array(length + 1);
  for (let at = 3; at < lines - 2; at++) {
    if (!mayHaveRun(at)) continue;
    let [run, longest, strength] = [0, 0, 0];
    for (let i = 0, pixel = at * across; i < length; i++, pixel += along) {
      const step = Math.abs(data[pixel] - data[pixel - across]);
      run = step >= STEP ? run + 1 : 0;
      if (run > longest) longest = run;
      if (run > 0) strength += step;
      sums[i + 1] = sums[i] + (run > 0 ? 1 : 0);
    }
    if (longest >= LEAST_RUN * length) found.push({ at, sums: sums.slice(), strength });
  }
  const kept: Line[] = [];
  for (const line of found.sort((a, b) => b.strength - a.strength))
    if (kept.length < MOST_LINES && kept.every(({ at }) => Math.abs(at - line.at) > 2)) kept.push(line);
  return [{ at: 0 }, ...kept.sort((a, b) => a.at - b.at), { at: lines }];
}

function measureSeen({ sums }: Line, from: number, to: number): number {
  const [first, end] = [Math.round(from), Math.round(to)];
  return sums ? (sums[end] - sums[first]) / (end - first) : 1;
}

function isOutlined([left, right]: Line[], [top, bottom]: Line[]): boolean {
  const sides = [
    ...[top, bottom].map((line) => measureSeen(line, left.at, right.at)),
    ...[left, right].map((line) => measureSeen(line, top.at, bottom.at)),
  ];
  if (Math.min(...sides) < SEEN.eachSide || sides.reduce((a, b) => a + b) < 4 * SEEN.allSides) return false;
  const reaches = (line: Line, end: Line, [first, last]: Line[]): boolean => {
    // An edge that stops short of the border is that of something smaller.
    const arm = end.sums ? Math.max(RUNS_OUT, ARM * (last.at - first.at)) : RUNS_OUT;
    return (end === first ? measureSeen(line, end.at, end.at + arm) : measureSeen(line, end.at - arm, end.at)) > 0.5;
  };
  const missing = [top, bottom].flatMap((row) =>
    [left, right].flatMap((column) =>
      reaches(row, column, [left, right]) && reaches(column, row, [top, bottom]) ? [] : { row, column },
    ),
  );
  return missing.length <= 1 && missing.every(({ row, column }) => row.sums && column.sums);
}

const listPairs = (lines: Line[]): Line[][] =>
  lines.flatMap((first, at) => lines.slice(at + 1).map((second) => [first, second]));

/** The large rectangles of a grey picture that are exactly upright, as only a computer lays them out. */
export function findRectangles(grey: Picture): Box[] {
  const { width, height } = grey;
  const rows = listPairs(findLines(grey, [height, width], [width, 1]));
  return listPairs(findLines(grey, [width, 1], [height, width])).flatMap(([left, right]) =>
    rows.flatMap(([top, bottom]) => {
      const [across, down] = [right.at - left.at, bottom.at - top.at];
      const [area, aspect] = [(across * down) / (width * height), across / down];
      const fits = area >= AREA.from && area <= AREA.to && aspect >= ASPECT.from && aspect <= ASPECT.to;
      if (!fits || !isOutlined([left, right], [top, bottom])) return [];
      return { left: left.at / width, top: top.at / height, width: across / width, height: down / height };
    }),
  );
}
