import { type Corners, type Optics, opticsOf, type Quad } from '../../capture/index.js';
import { InputError } from '../../common/index.js';
import {
  cornersOf,
  eachCorner,
  isClockwise,
  legibilityOf,
  MAX_SURFACES,
  quadOf,
  type Room,
  roomForSize,
  stageOf,
} from '../../inference/index.js';
import { flip, proposeQuad, traceOutline } from './framing.js';
import type { PageState, Place, ShapeKind, Verdict } from './messages.js';

export interface Shape {
  id: number;
  kind: ShapeKind;
  name: string;
  corners: Corners;
  aspect?: number;
  revision: number;
}

const LEGIBILITY: Record<ReturnType<typeof legibilityOf>[number]['verdict'], Omit<Verdict, 'text'>> = {
  good: { tone: 'good', label: 'Legible' },
  marginal: { tone: 'warning', label: 'Barely legible' },
  'too far': { tone: 'danger', label: 'Too far away' },
};

/** The room as the technician is changing it. Nothing of it counts before it is confirmed. */
export class Draft {
  /** Whether the device's room file is this very room, confirmed. */
  isConfirmed: boolean;
  /** Rises with every change. */
  revision = 0;
  #frame: Pick<Room, 'size' | 'lens' | 'mirror'>;
  #shapes: Shape[] = [];
  /** A stage that someone has set stays for as long as the surfaces do. */
  #stage?: Corners;
  #lastId = 0;

  constructor(room: Room, isConfirmed: boolean) {
    this.#frame = room;
    this.#take(room);
    this.isConfirmed = isConfirmed;
  }

  get room(): Room {
    const { size, lens, mirror } = this.#frame;
    const surfaces = this.#shapes.flatMap(({ kind, name, corners, aspect }) =>
      kind === 'blanked' ? [] : { name, kind, corners, aspect },
    );
    const blanked = this.#shapes.filter(({ kind }) => kind === 'blanked').map(({ corners }) => corners);
    return { size, lens, mirror, surfaces, blanked, stage: this.#stage ?? stageOf(lens, size, surfaces) };
  }

  get #optics(): Optics {
    return opticsOf(this.#frame.lens, this.#frame.size);
  }

  describe(): PageState['room'] {
    const { room, isConfirmed, revision } = this;
    const verdicts = legibilityOf(room);
    const shapes = this.#shapes.map((shape) => {
      const { id, kind, name } = shape;
      const found = kind === 'blanked' ? undefined : verdicts.find((verdict) => verdict.name === name);
      const legibility = found && { ...LEGIBILITY[found.verdict], text: found.line.slice(`${name}: `.length) };
      const outline = traceOutline(this.#optics, this.quadOf(shape), room.mirror);
      return { id, kind, name, revision: shape.revision, outline, legibility };
    });
    return { lens: room.lens.kind, mirror: room.mirror, isConfirmed, revision, shapes };
  }

  find(id: number): Shape {
    const shape = this.#shapes.find((each) => each.id === id);
    if (!shape) throw new InputError('That has been removed: reload the page');
    return shape;
  }

  quadOf({ corners }: Shape): Quad {
    return quadOf(this.#optics, corners);
  }

  /** A new survey replaces the surfaces. The blanked areas stay where they are in the picture. */
  adopt(surveyed: Room): void {
    const areas = roomForSize(this.room, surveyed.size)?.blanked ?? [];
    // Copies, since an area is traced once, and the lens may be another now.
    const blanked = areas.map((area) => eachCorner(area, (corner) => corner));
    this.#take({ ...surveyed, blanked });
  }

  add(kind: ShapeKind, at: Place): Shape {
    const { size, mirror } = this.#frame;
    if (this.#shapes.filter((shape) => (shape.kind === 'blanked') === (kind === 'blanked')).length >= MAX_SURFACES) {
      throw new InputError(`A room holds at most ${MAX_SURFACES} of these: remove one first`);
    }
    const [x, y] = flip(at, mirror);
    const corners = this.#locate(proposeQuad(this.#optics.toDirection([x * size.width, y * size.height]), this.room));
    const shape = this.#append({ kind, corners, name: this.#proposeName(kind) });
    this.#touch(shape);
    return shape;
  }

  move(shape: Shape, quad: Quad): void {
    [shape.corners, shape.aspect] = [this.#locate(quad), undefined];
    this.#touch(shape);
  }

  /** For a camera that hangs on its side or upside down. */
  turn(shape: Shape): void {
    const [a, b, c, d] = this.quadOf(shape);
    this.move(shape, [d, a, b, c]);
  }

  label(shape: Shape, { name = shape.name, kind }: { name?: string; kind?: 'board' | 'screen' }): void {
    if (shape.kind === 'blanked') throw new InputError('A blanked area has no name: remove it, and add a surface');
    if (this.#isTaken(name, shape)) throw new InputError(`There is a ${name} already: give each surface its own name`);
    const isDefault = name.match(/^(board|screen)-\d+$/)?.[1] === shape.kind;
    shape.name = kind && kind !== shape.kind && isDefault ? this.#proposeName(kind) : name;
    shape.kind = kind ?? shape.kind;
    this.#touch();
  }

  remove(shape: Shape): void {
    this.#shapes = this.#shapes.filter((each) => each !== shape);
    this.#touch(shape);
  }

  setMirror(mirror: boolean): void {
    this.#frame = { ...this.#frame, mirror };
    this.#touch();
  }

  #take(room: Room): void {
    [this.#frame, this.#stage, this.#shapes] = [room, room.stage, []];
    for (const surface of room.surfaces) this.#append(surface);
    for (const corners of room.blanked ?? [])
      this.#append({ kind: 'blanked', corners, name: this.#proposeName('blanked') });
    this.#touch();
  }

  #append(shape: Omit<Shape, 'id' | 'revision'>): Shape {
    const added = { ...shape, id: ++this.#lastId, revision: 0 };
    this.#shapes.push(added);
    return added;
  }

  #touch(moved?: Shape): void {
    this.isConfirmed = false;
    this.revision++;
    if (moved) moved.revision++;
    if (moved && moved.kind !== 'blanked') this.#stage = undefined;
  }

  #locate(quad: Quad): Corners {
    const corners = cornersOf(this.#optics, quad);
    if (!corners) throw new InputError('The camera does not see all of that: keep the corners within its picture');
    if (!isClockwise(this.#optics, corners)) throw new InputError('A corner cannot go past the others: drag it back');
    return corners;
  }

  #isTaken(name: string, except?: Shape): boolean {
    return this.#shapes.some((shape) => shape !== except && shape.name.toLowerCase() === name.toLowerCase());
  }

  #proposeName(kind: ShapeKind): string {
    for (let number = 1; ; number++) if (!this.#isTaken(`${kind}-${number}`)) return `${kind}-${number}`;
  }
}
