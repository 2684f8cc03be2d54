import { z } from 'zod';
import { type Course, type Lecture, mayEdit, type Store, type StoredScene, type Viewer } from '../../store/index.js';
import { found, HttpError } from '../http-error.js';

export const courseParams = z.object({ course: z.string().describe("The course's id or name") });
export const lectureParams = z.object({ lecture: z.string() });
export const sceneParams = lectureParams.extend({ scene: z.string() });

export const LECTURERS = { role: 'lecturer' } as const;
export const ADMINS = { role: 'admin' } as const;

interface Asking<Params extends z.ZodType> {
  viewer: Viewer;
  method: string;
  params: z.infer<Params>;
}

/** One browser can teach one course and attend another, so the route's role is not enough. */
function checkMayEdit(viewer: Viewer, course: number | null): void {
  if (!mayEdit(viewer, course)) throw new HttpError(403, "this is for the course's lecturers");
}

const isChange = (method: string): boolean => method !== 'GET' && method !== 'HEAD';

/** Finds what a request's path names. To read it the viewer must see it, and to change it they must teach it. */
export class Lookups {
  constructor(private readonly store: Store) {}

  course({ viewer, method, params }: Asking<typeof courseParams>, { forLecturers = isChange(method) } = {}): Course {
    const course = found(this.store.courses.get(viewer, params.course), 'course');
    if (forLecturers) checkMayEdit(viewer, course.id);
    return course;
  }

  lecture({ viewer, method, params }: Asking<typeof lectureParams>): Lecture {
    const lecture = found(this.store.lectures.get(viewer, params.lecture), 'lecture');
    if (isChange(method)) checkMayEdit(viewer, lecture.course);
    return lecture;
  }

  scene(request: Asking<typeof sceneParams>): { lecture: Lecture; scene: StoredScene } {
    const { tables, scenes } = this.store;
    const lecture = this.lecture(request);
    const select = 'SELECT id FROM scenes WHERE lecture = ? AND key = ?';
    const row = tables.get<{ id: number }>(select, lecture.id, request.params.scene);
    return { lecture, scene: found(row && scenes.get(request.viewer, row.id), 'scene') };
  }

  /** The id of the course that a list is narrowed to, if any. */
  courseFilter(viewer: Viewer, name: string | undefined): number | undefined {
    return name === undefined ? undefined : found(this.store.courses.get(viewer, name), 'course').id;
  }
}
