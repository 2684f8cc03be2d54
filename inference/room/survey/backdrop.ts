import { type Direction, type Picture, type Point, planeOf, type Quad } from '../../../capture/index.js';
import { median, quantile } from '../../image/statistics.js';
import { gridOf, partOf } from '../quads.js';
import { angleBetween, type Overview } from './overview.js';
import { type Colour, lightOf, TONES } from './tones.js';

/** The overview's pixels to one side of a spot. */
const SPOT = 2;
/** A detector's box leaves out hands and hair. */
const AROUND_A_PERSON = [-0.08, -0.03, 1.08, 1.03];

/** A level. */
const NO_LIGHT = 8;

const BLACK = Math.floor(TONES[0]);

export const UNSEEN = -1;

/** The room without its writing and its people, in spots that are quick to look up. */
export class Backdrop {
  /** How light the most of it is, in tones. */
  readonly usualLight: number;
  /** The same for its brightest tenth. */
  readonly highLight: number;
  /** Without its picture: a survey keeps several backdrops for the whole lecture. */
  readonly overview: Omit<Overview, 'picture'>;
  private readonly columns: number;
  private readonly rows: number;
  /** Red, green and blue of each spot, above the tone of black. */
  private readonly tones: Uint8Array;
  private readonly hidden: Uint8Array;

  constructor({ picture, ...overview }: Overview, people: readonly Quad[]) {
    this.overview = overview;
    this.columns = Math.floor(picture.width / SPOT);
    this.rows = Math.floor(picture.height / SPOT);
    this.tones = new Uint8Array(3 * this.columns * this.rows);
    this.hidden = new Uint8Array(this.columns * this.rows);
    this.fill(picture);
    for (const person of people) this.hide(partOf(person, AROUND_A_PERSON));
    const spots = gridOf(32, 18).map(([u, v]) => this.spotOf([u * SPOT * this.columns, v * SPOT * this.rows]));
    // Outside a fisheye's circle there is nothing.
    const lights = spots.map((spot) => lightOf(this.colourOf(spot)));
    const lit = overview.flat ? lights : lights.filter((light) => light > TONES[NO_LIGHT]);
    this.usualLight = median(lit, 0);
    this.highLight = quantile(lit, 0.9, 0);
  }

  /** UNSEEN outside the picture, and behind people. */
  spotAt(direction: Direction): number {
    const spot = this.spotOf(this.overview.optics.toPoint(direction));
    return this.hidden[spot] === 0 ? spot : UNSEEN;
  }

  isHidden(point: Point): boolean {
    return this.hidden[this.spotOf(point)] === 1;
  }

  colourOf(spot: number): Colour {
    const { tones } = this;
    return [BLACK + tones[3 * spot], BLACK + tones[3 * spot + 1], BLACK + tones[3 * spot + 2]];
  }

  differenceOf(a: number, b: number): number {
    const { tones } = this;
    return Math.max(
      Math.abs(tones[3 * a] - tones[3 * b]),
      Math.abs(tones[3 * a + 1] - tones[3 * b + 1]),
      Math.abs(tones[3 * a + 2] - tones[3 * b + 2]),
    );
  }

  /** The colour of the spot that is brighter than one half of the others. */
  usualColourOf(spots: readonly number[]): Colour | undefined {
    const seen = spots.filter((spot) => spot !== UNSEEN);
    if (seen.length === 0) return undefined;
    const keys = new Uint32Array(seen.length);
    const { tones } = this;
    for (let i = 0; i < keys.length; i++) {
      const at = 3 * seen[i];
      keys[i] = ((tones[at] + tones[at + 1] + tones[at + 2]) << 16) | i;
    }
    return this.colourOf(seen[keys.sort()[keys.length >> 1] & 0xffff]);
  }

  private spotOf(point: Point | undefined): number {
    if (!point) return UNSEEN;
    const column = Math.floor(point[0] / SPOT);
    const row = Math.floor(point[1] / SPOT);
    return column >= 0 && row >= 0 && column < this.columns && row < this.rows ? row * this.columns + column : UNSEEN;
  }

  /** Each spot takes the middle one of three pixels on a slant, which is the ground rather than a stroke on it. */
  private fill({ width, data }: Picture): void {
    const slant = 3 * (2 * width + 2);
    for (let row = 0; row < this.rows; row++) {
      for (let column = 0; column < this.columns; column++) {
        const here = 3 * SPOT * (row * width + column);
        const before = row > 0 && column > 0 ? here - slant : here;
        const after = row < this.rows - 1 && column < this.columns - 1 ? here + slant : here;
        for (let channel = 0; channel < 3; channel++) {
          const a = data[before + channel];
          const b = data[after + channel];
          const middle = Math.max(Math.min(a, b), Math.min(Math.max(a, b), data[here + channel]));
          this.tones[3 * (row * this.columns + column) + channel] = TONES[middle] - BLACK;
        }
      }
    }
  }

  private hide(quad: Quad): void {
    const plane = planeOf(quad);
    const [across, down] = [quad[1], quad[3]].map(
      (to) => Math.ceil(angleBetween(quad[0], to) / this.overview.pixel / SPOT) + 1,
    );
    for (let v = 0; v <= down; v++) {
      for (let u = 0; u <= across; u++) {
        const spot = this.spotOf(this.overview.optics.toPoint(plane.toDirection([u / across, v / down])));
        // Two by two, so that no gap stays where the lens stretches.
        if (spot !== UNSEEN) this.hidden.fill(1, spot, spot + 2).fill(1, spot + this.columns, spot + this.columns + 2);
      }
    }
  }
}
