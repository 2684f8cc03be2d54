import type { Picture, Size } from '../../capture/index.js';
import type { Field } from '../image/field.js';
import type { Mask } from '../image/mask.js';
import { intersect, invert, subtract, unite } from '../image/mask.js';
import { blend, Plate } from '../image/plate.js';
import { sum } from '../image/statistics.js';
import type { Warp } from '../image/warp.js';
import { NO_WARP, TERMS } from '../image/warp.js';
import type { Aligned } from './alignment.js';
import { AlterationWatch } from './alteration.js';
import type { Background } from './background.js';
import { estimateBackground } from './background.js';
import type { CloseUp, Seen } from './close-up.js';
import { lookClosely, patchCloseUp, patchDetail } from './close-up.js';
import { compare, withoutSpecks } from './difference.js';
import { COLUMNS, GRID, NO_CELLS, ROWS } from './grid.js';
import type { Reading } from './reading.js';
import { findMargins, withVideo } from './reading.js';
import type { Thumbnail } from './thumbnail.js';
import { measureThumbnail, shrink } from './thumbnail.js';

/** Four stills halve the noise. More gain little, and would blur the page if the camera creeps. */
const DEPTH = 4;
/** A cell with this many times the energy shows its strokes better, and not just more noise. */
const CLEARER = 1.3;
/** Cells keep being filled in for as long as someone walks about, but the list of stills should stay short. */
const MAX_NAMED_STILLS = 12;

/** Decides what goes onto a slide's plate: a few views of each cell, with nobody near if it can be had. */
export class SlidePlate {
  readonly picture: Picture;
  readonly stills: string[];
  thumbnail: Thumbnail;
  readonly isPictorial: boolean;
  readonly sharpness: number;
  readonly watch = new AlterationWatch();
  readonly #plate: Plate<'view'>;
  /** Cells that show the screen or the light on it, and not the slide. */
  readonly #margins: Mask;
  /** Cells that were seen only beside someone, or in an earlier step. The first clear view replaces them. */
  readonly makeshift: Mask;
  #playing: Mask;
  #background?: Background;
  #closeUp: CloseUp;
  /** The view that the picture is a copy of, until another is taken in. */
  #original?: Picture;
  #compared?: { own: Thumbnail; other: Thumbnail; aligned: Aligned };

  /** With `earlier`, this is a further step of a build, and takes from that plate what is hidden now. */
  constructor(reading: Reading, earlier?: { plate: SlidePlate; warp: Warp }) {
    this.picture = { ...reading.view, data: new Uint8Array(reading.view.data) };
    this.#original = reading.view;
    this.stills = [reading.still];
    this.thumbnail = withVideo(reading, NO_CELLS).thumbnail;
    this.isPictorial = reading.background.pictorial;
    this.sharpness = reading.sharpness;
    this.#plate = new Plate(GRID, { view: this.picture }, DEPTH);
    this.#plate.views.set(invert(reading.hidden));
    this.#margins = unite(findMargins(reading.background), reading.raw.unknown);
    this.makeshift = reading.doubtful.slice();
    this.#playing = reading.playing;
    this.#closeUp = lookClosely(reading).closeUp;
    if (earlier && sameSize(earlier.plate.picture, this.picture)) this.#inherit(earlier.plate, earlier.warp);
  }

  /** Cells that someone has hidden all along. */
  get unseen(): Mask {
    return GRID.where((cell) => this.#plate.views[cell] === 0);
  }

  /** What to recognise the slide by: without the frame of a video that happens to be on the plate. */
  get standing(): Seen {
    const { detail, unknown, noise } = this.thumbnail;
    const thumbnail = this.#playing.includes(1)
      ? measureThumbnail(detail, unite(unknown, this.#playing), noise)
      : this.thumbnail;
    return { thumbnail, closeUp: this.#closeUp };
  }

  get background(): Background {
    this.#background ??= estimateBackground(shrink(this.picture), this.thumbnail);
    return this.#background;
  }

  /** A screen that stands gives the same thumbnail in still after still, and gets the same answer. */
  compareWith(other: Thumbnail): Aligned {
    const own = this.thumbnail;
    if (this.#compared?.own !== own || this.#compared.other !== other)
      this.#compared = { own, other, aligned: { difference: compare(own, other), warp: NO_WARP } };
    return this.#compared.aligned;
  }

  /** Takes in a reading of the same thing. Returns whether that brought ink to light. */
  merge(reading: Reading): boolean {
    const { view, hidden, doubtful, playing, still, thumbnail } = reading;
    this.#playing = playing;
    const [plate, makeshift, { unseen }] = [this.#plate, this.makeshift, this];
    const revealed = GRID.where((cell) => (doubtful[cell] ? !hidden[cell] && unseen[cell] : makeshift[cell]));
    const wanted = GRID.where((cell) => revealed[cell] || (!doubtful[cell] && !playing[cell] && !plate.isFull(cell)));
    if (!wanted.includes(1) || !sameSize(view, this.picture)) return false;
    this.#background = undefined;
    plate.forget(revealed);
    if (view === this.#original) plate.count(wanted);
    else this.#average(view, wanted, doubtful);
    for (let cell = 0; cell < GRID.count; cell++) if (wanted[cell]) makeshift[cell] = doubtful[cell];
    if (this.stills.length < MAX_NAMED_STILLS && !this.stills.includes(still)) this.stills.push(still);
    if (!revealed.includes(1)) return false;
    this.#closeUp = patchCloseUp(this.#closeUp, lookClosely(reading).closeUp, revealed);
    this.#review(patchDetail(this.thumbnail.detail, thumbnail.detail, revealed));
    return intersect(revealed, measureThumbnail(thumbnail.detail, hidden, thumbnail.noise).inked).includes(1);
  }

  /**
   * Under glare a mean would fade the strokes that few stills show. So if a view shows any better than the plate, each
   * pixel takes the darker of the two, which leaves no seams. Returns whether it did.
   */
  keepDarker(view: Picture, { detail, energy, inked }: Thumbnail, hidden: Mask): boolean {
    const own = this.thumbnail;
    const clearer = GRID.where(
      (cell) => inked[cell] && !own.unknown[cell] && energy[cell] > CLEARER * own.energy[cell],
    );
    if (!withoutSpecks(clearer).includes(1) || !sameSize(view, this.picture)) return false;
    const [known, data] = [this.picture.data, view.data.slice()];
    for (let at = 0; at < data.length; at++) if (known[at] < data[at]) data[at] = known[at];
    blend(this.picture, { ...view, data }, { grid: GRID, shares: invert(unite(hidden, this.unseen)) });
    this.#original = undefined;
    this.#background = undefined;
    this.#review(patchDetail(own.detail, detail, clearer));
    return true;
  }

  #average(view: Picture, cells: Mask, hidden: Mask): void {
    this.#plate.average({ view }, cells, this.#measureGains(view, hidden));
    this.#original = undefined;
  }

  #review(detail: Field): void {
    const { noise } = this.thumbnail;
    this.thumbnail = { ...this.thumbnail, ...measureThumbnail(detail, unite(this.makeshift, this.#margins), noise) };
  }

  /** How much brighter the plate is than the view in each channel, so that what is filled in leaves no seam. */
  #measureGains(view: Picture, hidden: Mask): number[] {
    const clear = [...hidden.keys()].filter((cell) => !hidden[cell] && !this.makeshift[cell]);
    const middles = clear.map((cell) => {
      const x = Math.floor(((GRID.column(cell) + 0.5) * view.width) / COLUMNS);
      return 3 * (Math.floor(((GRID.row(cell) + 0.5) * view.height) / ROWS) * view.width + x);
    });
    const total = ({ data }: Picture, channel: number): number => 1 + sum(middles.map((at) => data[at + channel]));
    return [0, 1, 2].map((channel) => total(this.picture, channel) / total(view, channel));
  }

  #inherit(earlier: SlidePlate, warp: Warp): void {
    const { width, height } = this.picture;
    const wanted = subtract(this.unseen, earlier.unseen);
    if (!wanted.includes(1)) return;
    const shift = 3 * (Math.round((warp[TERMS] * height) / 2) * width + Math.round((warp[0] * width) / 2));
    const data = earlier.picture.data.slice().copyWithin(Math.max(0, shift), Math.max(0, -shift));
    const view = { ...earlier.picture, data };
    this.#average(view, wanted, earlier.makeshift);
    this.stills.unshift(earlier.stills[0]);
  }
}

const sameSize = (a: Size, b: Size) => a.width === b.width && a.height === b.height;
