import { mayEdit } from '../../store/index.js';
import type { Scalar } from '../entity.js';
import { MAX_NAME_LETTERS } from './heads.js';
import { Fault } from './refusal.js';
import type { Entry, WriteContext } from './write-context.js';

type Setter = (context: WriteContext, id: number, value: Scalar | null) => void;

/** What people may change on the web page too. All else is as the hall sent it. */
const SETTERS: Partial<Record<string, Setter>> = {
  'course.holds': ({ store }, id, holds) => store.courses.setHolds(id, holds === true),
  'lecture.released': ({ store }, id, released) => store.lectures.edit(id, { released: released === true }),
  'scene.hidden': ({ store }, id, hidden) => store.scenes.edit(id, { hidden: hidden === true }),
  'lecture.title'({ store }, id, value) {
    const title = String(value ?? '').trim();
    if (!title || title.length > MAX_NAME_LETTERS)
      throw new Fault('properties', `needs a title of 1 to ${MAX_NAME_LETTERS} letters`);
    store.lectures.edit(id, { title });
  },
  'lecture.Course'({ store, viewer }, id, value) {
    const course = value === null ? null : Number(value);
    if (!mayEdit(viewer, course)) throw new Fault('forbidden', 'can only move to a course that you teach');
    store.lectures.edit(id, { course });
  },
};

export function writeField(context: WriteContext, { id, kind }: Entry, name: string, value: Scalar | null): void {
  const set = SETTERS[`${kind}.${name}`];
  if (!set) throw new Fault('forbidden', `has its ${name} from the hall: leave that as it is`);
  set(context, id, value);
}
