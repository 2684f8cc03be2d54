import { type Lens, mapView, type Picture, type Quad, radians, remap, type ViewMap } from '../../../capture/index.js';
import type { Trace } from '../../explain/trace.js';
import type { Detector } from '../../models/detector/detector.js';
import type { TextDetector } from '../../models/text-detector.js';
import type { ObjectModel } from '../../models/trained-model.js';
import { middleOf, overlapOf, partOf } from '../quads.js';
import { eachCorner, quadOf } from '../room.js';
import { frameOf, windowAt } from '../stage.js';
import type { Overview } from './overview.js';

export interface Networks {
  detector: Detector;
  /** A detection head that was trained for this hall. What it calls a board or a screen is one. */
  objects?: Pick<ObjectModel, 'find' | 'labels'>;
  text: TextDetector;
  trace?: Trace;
}

/** What a network has found, in the room. */
export interface Found {
  label: string;
  score: number;
  quad: Quad;
}

/** Six windows of 100° overlap enough that everyone is whole in one of them. */
const WINDOWS = [0, 60, 120, 180, 240, 300].map((yaw) =>
  windowAt(radians(yaw), { half: Math.tan(radians(50)), top: -0.9, bottom: 1.1 }),
);
const WINDOW_SIZE = { width: 320, height: 288 };

/** They take as long to make as the detector takes to run, and every look through one lens needs the same. */
const mapsByLens = new WeakMap<Lens, { map: ViewMap; quad: Quad }[]>();

function* viewsOf({ picture, optics, flat }: Overview, lens: Lens): Generator<{ view: Picture; quad: Quad }> {
  if (flat) return yield { view: picture, quad: quadOf(optics, frameOf(picture)) };
  const isInSight = (quad: Quad): boolean => optics.toPoint(middleOf(quad)) !== undefined;
  const maps =
    mapsByLens.get(lens) ??
    WINDOWS.filter(isInSight).map((quad) => ({ quad, map: mapView({ optics, quad, size: WINDOW_SIZE }) }));
  mapsByLens.set(lens, maps);
  const whole = { picture, region: { left: 0, top: 0, ...optics.size }, halvings: 0 };
  for (const { map, quad } of maps) yield { view: remap(whole, map), quad };
}

/** The detector knows people only as a flat lens shows them, so other lenses are dewarped. */
export async function peopleIn(overview: Overview, lens: Lens, detector: Detector): Promise<Found[]> {
  const all: { person: Found; isWhole: boolean }[] = [];
  for (const { view, quad } of viewsOf(overview, lens)) {
    for (const { score, box } of await detector.people(view, overview.flat ? {} : { longSide: view.width })) {
      const [left, right] = [box.left / view.width, (box.left + box.width) / view.width];
      const part = partOf(quad, [left, box.top / view.height, right, (box.top + box.height) / view.height]);
      all.push({ person: { label: 'person', score, quad: part }, isWhole: left > 0.02 && right < 0.98 });
    }
  }
  const people: Found[] = [];
  for (const { person } of all.sort(
    (a, b) => Number(b.isWhole) - Number(a.isWhole) || b.person.score - a.person.score,
  )) {
    if (overview.flat || people.every(({ quad }) => overlapOf(person.quad, quad) < 0.6)) people.push(person);
  }
  return people;
}

/** A trained head has learnt from whole stills, whatever their lens. */
export async function taughtIn({ picture, optics }: Overview, head: Pick<ObjectModel, 'find'>): Promise<Found[]> {
  return (await head.find(picture)).map(({ label, score, box }) => ({
    label,
    score,
    quad: quadOf(
      optics,
      eachCorner(frameOf(box), ([x, y]) => [box.left + x, box.top + y]),
    ),
  }));
}
