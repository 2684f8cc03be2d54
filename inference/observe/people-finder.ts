import { type Box, crop, type Picture } from '../../capture/index.js';
import { countChanges } from '../image/change.js';
import { sum } from '../image/statistics.js';
import type { Detection } from '../models/detector/boxes.js';
import type { Detector } from '../models/detector/detector.js';

/** A column has changed if so many of its pixels are so many levels off. */
const CHANGE = { levels: 20, pixels: 4 };

/** Somebody who changes less than this share of their box has only swayed, and the box still holds. */
const SWAYING = 0.2;

/** Pixels: how far a swaying body leaves its box, and how much the detector needs to see to each side of one. */
const [SWAY, CONTEXT] = [4, 28];

type Strip = [left: number, right: number];

const stripOf = ({ left, width }: Box, margin: number): Strip => [
  Math.max(0, Math.floor(left - margin)),
  Math.ceil(left + width + margin),
];

const overlap = (a: Strip, b: Strip): boolean => a[0] < b[1] && b[0] < a[1];

function joinStrips(strips: Strip[]): Strip[] {
  const apart: Strip[] = [];
  for (const [left, right] of strips.toSorted((a, b) => a[0] - b[0])) {
    const last = apart.at(-1);
    if (last && left <= last[1]) last[1] = Math.max(last[1], right);
    else apart.push([left, right]);
  }
  return apart;
}

/** Knows who is on the stage, and runs the detector only on the upright strips of it where something has moved. */
export class PeopleFinder {
  #people: Detection[] = [];
  #before: Picture | undefined;

  async find({ view, grey }: { view: Picture; grey: Picture }, detector: Detector): Promise<Detection[]> {
    const strips: Strip[] = this.#before ? this.#findStirred(this.#before, grey) : [[0, view.width]];
    this.#before = grey;
    const people = this.#people.filter(({ box }) => !strips.some((strip) => overlap(strip, stripOf(box, 0))));
    for (const [left, right] of strips) {
      const part = crop(view, { left, top: 0, width: right - left, height: view.height });
      const found = await detector.people(part, { longSide: Math.max(part.width, part.height) });
      people.push(...found.map(({ score, box }) => ({ score, box: { ...box, left: box.left + left } })));
    }
    this.#people = people;
    return people;
  }

  #findStirred(before: Picture, grey: Picture): Strip[] {
    const changed = countChanges(before, grey, CHANGE);
    for (const { box } of this.#people) {
      const own = changed.subarray(...stripOf(box, SWAY));
      if (sum(own) < SWAYING * box.width * box.height) own.fill(0);
    }
    const columns = [...changed.keys()].filter((x) => changed[x] >= CHANGE.pixels);
    const stirred = joinStrips(columns.map((x): Strip => [Math.max(0, x - CONTEXT), x + CONTEXT]));
    // Nobody is cut in half: a strip takes in the whole of everyone whom it touches.
    const whole = this.#people.map(({ box }) => stripOf(box, CONTEXT));
    return joinStrips([...stirred, ...whole]).filter((strip) => stirred.some((other) => overlap(strip, other)));
  }
}
