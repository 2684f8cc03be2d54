import type { Box, Direction, Picture, Plane, Point, Quad, ViewMap } from '../../capture/index.js';
import { cheapened, fitSize, mapView, opticsOf, planeOf, toGrey } from '../../capture/index.js';
import type { Report } from '../explain/trace.js';
import { outlineBox } from '../explain/trace.js';
import type { Edge, Surround } from '../image/edges.js';
import { correlateBothWays, findEdges } from '../image/edges.js';
import type { Detector } from '../models/detector/detector.js';
import { CAMERA_SHIFT, FEWEST_EDGES, move, searchMotion } from '../room/motion.js';
import { contains, partOf, unmirror } from '../room/quads.js';
import type { Room } from '../room/room.js';
import { quadOf, viewSizeOf } from '../room/room.js';
import { PeopleFinder } from './people-finder.js';
import type { Person } from './person.js';
import { placeOn } from './person.js';

/** Pixels. The detector's time grows with them, and a lecturer needs about sixty of height. */
const STAGE_AREA = 640 * 288;
const LONGEST_SIDE = 704;

/** Correlations. Below the first, the fixtures around the surfaces are not where they were; from the second, they are found. */
const [UNLIKE, FOUND_AGAIN] = [0.22, 0.4];
const INSIDE: Box = { left: 0.01, top: 0.02, width: 0.98, height: 0.96 };
const REFRESH_SECONDS = 10;

interface Fixtures {
  edges: Edge[];
  /** The grey view that they were taken from. */
  picture?: Picture;
}

const whole = (picture: Picture): Surround => ({
  picture,
  left: 0,
  top: 0,
  width: picture.width,
  height: picture.height,
});

/** Finds the people on the stage, and notices when the camera looks at something else. */
export class StageObserver {
  readonly map: ViewMap;
  readonly #quad: Quad;
  readonly #plane: Plane;
  readonly #finder = new PeopleFinder();
  #people: Person[] = [];
  #fixtures: Fixtures = { edges: [] };
  #refreshedAt = Number.NEGATIVE_INFINITY;
  #grey: Picture | undefined;

  constructor(
    room: Room,
    private readonly report?: Report,
  ) {
    const optics = opticsOf(room.lens, room.size);
    const native = viewSizeOf(room, { corners: room.stage });
    const oblong = Math.max(native.width, native.height) / Math.min(native.width, native.height);
    const size = fitSize(native, Math.min(LONGEST_SIDE, 32 * Math.round(Math.sqrt(STAGE_AREA * oblong) / 32)));
    this.#quad = unmirror(quadOf(optics, room.stage), room.mirror);
    this.#plane = planeOf(this.#quad);
    this.map = cheapened(mapView({ optics, quad: this.#quad, size }));
  }

  /** Takes in the stage's next thumbnail. */
  async findPeople(view: Picture, detector: Detector): Promise<Person[]> {
    this.#grey = toGrey(view);
    const found = await this.#finder.find({ view, grey: this.#grey }, detector);
    this.report?.scores({ people: found.length, 'surest person': Math.max(0, ...found.map(({ score }) => score)) });
    this.report?.picture(
      'stage',
      view,
      found.map(({ box, score }) => ({ kind: 'person', outline: outlineBox(box, view), label: score.toFixed(2) })),
    );
    this.#people = found.map(({ score, box }) => ({ score, quad: this.#toQuad(box) }));
    return this.#people;
  }

  /**
   * Whether the last thumbnail shows other fixtures than before, and not merely fewer or more, as when the lights go off
   * or on, or a little to the side, as after a camera shift. `onSurface` leaves out what changes anyway.
   */
  showsOtherFixtures(onSurface: (direction: Direction) => boolean): boolean {
    const { edges, picture } = this.#fixtures;
    if (!this.#grey || !picture || edges.length < FEWEST_EDGES) return false;
    if (correlateBothWays(whole(this.#grey), edges) >= UNLIKE) return false;
    const now = this.#findFixtures(this.#grey, onSurface);
    return (
      now.length >= FEWEST_EDGES &&
      correlateBothWays(whole(picture), now) < UNLIKE &&
      !this.#hasShifted(whole(this.#grey))
    );
  }

  #hasShifted(view: Surround): boolean {
    const { edges } = this.#fixtures;
    const turned = planeOf(move(this.#quad, searchMotion(this.#quad, view, edges, [CAMERA_SHIFT]).motion));
    const followed = edges.flatMap((edge) => {
      const at = this.#plane.toUnit(turned.toDirection(edge.at));
      return at && contains(INSIDE, at) ? { ...edge, at } : [];
    });
    if (correlateBothWays(view, followed) < FOUND_AGAIN) return false;
    this.#fixtures = { edges: followed, picture: view.picture };
    return true;
  }

  /** Takes the fixtures anew from the last thumbnail, now and then. Darkness does not replace them. */
  rememberFixtures(seconds: number, onSurface: (direction: Direction) => boolean): void {
    if (!this.#grey || seconds - this.#refreshedAt < REFRESH_SECONDS) return;
    this.#refreshedAt = seconds;
    const edges = this.#findFixtures(this.#grey, onSurface);
    if (edges.length >= FEWEST_EDGES) this.#fixtures = { edges, picture: this.#grey };
  }

  #findFixtures(grey: Picture, onSurface: (direction: Direction) => boolean): Edge[] {
    const boxes = placeOn(this.#plane, this.#people);
    const counts = (at: Point): boolean =>
      !boxes.some((box) => contains(box, at)) && !onSurface(this.#plane.toDirection(at));
    return findEdges(whole(grey), counts);
  }

  #toQuad({ left, top, width, height }: Box): Quad {
    const unit = (x: number, y: number): Point => [x / this.map.width, y / this.map.height];
    return partOf(this.#quad, [...unit(left, top), ...unit(left + width, top + height)]);
  }
}
