import {
  type Corners,
  decodeStill,
  encodeJpeg,
  type Picture,
  type Point,
  type Size,
  type Still,
} from '../../capture/index.js';
import {
  chain,
  type Homography,
  IDENTITY,
  invertHomography,
  measureScale,
  project,
  projectFrame,
  scaleAndShift,
  warpPicture,
} from '../image/homography.js';
import { median, quantile } from '../image/statistics.js';
import { gridOf } from '../room/quads.js';
import { type Frame, pickEvenly } from './frames.js';
import type { SetUp } from './set-ups.js';

/** In sides of the widest frame: how far a pan is followed each way. Further out, a flat picture stretches too much. */
const REACH = 1;
/** Pixels. Past this a still costs time, and no view gets sharper. */
const MOST_AREA = 2560 * 1440;
/** The mosaic is as fine as all but this share of the frames, which are closer. */
const CLOSEST = 0.2;
/** So many frames fill in what the first has not yet shown. */
const FILLERS = 16;
/** Pixels at a frame's edge, which the warp mixes with black. */
const RIM = 2;
/** A smaller gain is left alone, so that rounding does not add up. */
const SAME_EXPOSURE = 0.015;
const QUALITY = 94;

/** The bytes of one row that a frame covers. */
type Row = [from: number, to: number];

/** Gives the old picture the new frame's exposure. A step between the two would pass for the edge of a board. */
function matchExposure(old: Uint8Array, frame: Uint8Array, rows: readonly Row[]): void {
  const seam = rows.flatMap(([from, to]) => [from, to - 3]);
  for (const channel of [0, 1, 2]) {
    const gain = median(
      seam.map((at) => (1 + frame[at + channel]) / (1 + old[at + channel])),
      1,
    );
    if (Math.abs(gain - 1) < SAME_EXPOSURE) continue;
    const levels = Uint8ClampedArray.from({ length: 256 }, (_, level) => gain * level);
    for (let at = channel; at < old.length; at += 3) old[at] = levels[old[at]];
  }
}

/** What a fixed camera with a wide enough lens would have seen: each frame in its place, over those before. */
export class Mosaic {
  readonly size: Size;
  readonly frames: Frame[];
  readonly #placements = new Map<Frame, Homography>();
  #picture?: Picture;

  constructor({ placements }: SetUp) {
    this.frames = [...placements.keys()];
    const all = [...placements].map(([frame, placement]) => ({
      frame,
      placement,
      scale: measureScale(placement, frame),
    }));
    const widest = quantile(
      all.map(({ scale }) => scale),
      0.9,
    );
    const middles = all.map(({ frame, placement }) => project(placement, [frame.width / 2, frame.height / 2]));
    const middle = [0, 1].map((axis) => median(middles.map((point) => point[axis])));
    const rate = (at: number): number =>
      Math.abs(Math.log(all[at].scale / widest)) +
      Math.hypot(middles[at][0] - middle[0], middles[at][1] - middle[1]) / (widest * all[at].frame.width);
    const { frame: chief, placement } = all[[...all.keys()].reduce((a, b) => (rate(b) < rate(a) ? b : a))];
    const inChief = all.map((one) => ({
      ...one,
      placement: one.placement === placement ? IDENTITY : chain(one.placement, invertHomography(placement)),
    }));

    const corners = inChief.map((one) => projectFrame(one.placement, one.frame));
    const [[left, right], [top, bottom]] = [chief.width, chief.height].map((side, axis) => {
      const [lows, highs] = [Math.min, Math.max].map((pick) =>
        corners.map((four) => pick(...four.map((point) => point[axis]))),
      );
      return [Math.max(-REACH * side, quantile(lows, 0.05)), Math.min((1 + REACH) * side, quantile(highs, 0.95))];
    });
    const finest =
      1 /
      quantile(
        inChief.map((one) => measureScale(one.placement, one.frame)),
        CLOSEST,
      );
    const scale = Math.min(Math.max(1, finest), Math.sqrt(MOST_AREA / ((right - left) * (bottom - top))));
    this.size = { width: Math.round(scale * (right - left)), height: Math.round(scale * (bottom - top)) };
    const toMosaic = scaleAndShift(scale, [-scale * left, -scale * top]);
    for (const one of inChief) this.#placements.set(one.frame, chain(one.placement, toMosaic));
  }

  /** The mosaic with this frame laid over it. */
  async advance(frame: Frame): Promise<Still> {
    if (!this.#picture) {
      const length = 3 * this.size.width * this.size.height;
      this.#picture = { ...this.size, channels: 3, data: new Uint8Array(length).fill(median(frame.grey.data)) };
      const places = new Map(this.frames.map((one) => [String(this.#placements.get(one)), one]));
      if (places.size > 1)
        for (const filler of pickEvenly([...places.values()], FILLERS).reverse())
          await this.#lay(filler, this.#picture);
    }
    await this.#lay(frame, this.#picture);
    return { ...this.size, name: frame.name, seconds: frame.seconds, bytes: await encodeJpeg(this.#picture, QUALITY) };
  }

  /** Frees the picture, and lets the next frame start it afresh. */
  clear(): void {
    this.#picture = undefined;
  }

  /** The share of a quadrangle of the mosaic that a frame shows. */
  measureShown(frame: Frame, [a, b, c, d]: Corners): number {
    const toFrame = invertHomography(this.#placements.get(frame) ?? IDENTITY);
    const between = (from: Point, to: Point, share: number): Point => [
      from[0] + share * (to[0] - from[0]),
      from[1] + share * (to[1] - from[1]),
    ];
    const points = gridOf(10, 10).map(([u, v]) => project(toFrame, between(between(a, b, u), between(d, c, u), v)));
    return points.filter(([x, y]) => x >= 0 && y >= 0 && x <= frame.width && y <= frame.height).length / points.length;
  }

  async #lay(frame: Frame, { width, height, data }: Picture): Promise<void> {
    const placement = this.#placements.get(frame) ?? IDENTITY;
    const warped = warpPicture(await decodeStill(await frame.read()), invertHomography(placement), this.size).data;
    const rim = this.frames.every((other) => String(this.#placements.get(other)) === String(placement)) ? 0 : RIM;
    const inner = projectFrame(chain(scaleAndShift(1, [rim, rim]), placement), {
      width: frame.width - 2 * rim,
      height: frame.height - 2 * rim,
    });
    const rows = Array.from({ length: height }, (_, y): Row => {
      const crossings = inner.flatMap(([x0, y0], i) => {
        const [x1, y1] = inner[(i + 1) % 4];
        return y0 <= y + 0.5 === y1 <= y + 0.5 ? [] : x0 + ((y + 0.5 - y0) * (x1 - x0)) / (y1 - y0);
      });
      const [from, to] = [
        Math.max(0, Math.round(Math.min(...crossings))),
        Math.min(width, Math.round(Math.max(...crossings))),
      ];
      return from < to ? [3 * (y * width + from), 3 * (y * width + to)] : [0, 0];
    }).filter(([from, to]) => from < to);
    if (rim > 0) matchExposure(data, warped, rows);
    for (const [from, to] of rows) data.set(warped.subarray(from, to), from);
  }
}
