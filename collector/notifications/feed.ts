import { z } from 'zod';
import { counted, loadXml } from '../../common/index.js';
import { sha256Of } from '../../sync/index.js';
import type { Part } from '../context.js';
import { coursePath, joinLink, lecturePath } from '../links.js';
import { fileOf } from '../server/api/openapi.js';
import { found } from '../server/http-error.js';
import { type Lecture, mayEdit, type Viewer } from '../store/index.js';
import { isUnchanged } from '../web/caching.js';
import { sceneLine } from './notice.js';

type Route = { Params: { course: string } };

const FEED_LECTURES = 50;
/** With `?scenes=true`, the scenes of so many lectures. */
const SCENE_LECTURES = 3;

const feedQuery = z.object({ token: z.string().optional(), scenes: z.stringbool().default(false) });

interface Entry {
  id: string;
  title: string;
  summary: string;
  path: string;
  timeMs: number;
}

/** An Atom feed for each course. It shows what a student sees, whoever asks, because feeds get passed on. */
export const feeds: Part = async (app, { store, credentials, publicUrl }) => {
  const { xmlElement: element, formatXml } = await loadXml();

  function listEntries(student: Viewer, lecture: Lecture, withScenes: boolean): Entry[] {
    const scenes = store.scenes.ofLecture(student, lecture.id);
    const shared = { id: `lecture:${lecture.key}`, title: lecture.title, path: lecturePath(lecture.key) };
    const summary = `${lecture.startedAt.slice(0, 10)}, ${lecture.room}: ${counted(scenes.length, 'page')}`;
    const notebook = lecture.finishedMs === null ? [] : [{ ...shared, summary, timeMs: lecture.finishedMs }];
    const pages = (withScenes ? scenes : []).map((scene) => ({
      ...shared,
      id: `${shared.id}:${scene.id}`,
      summary: sceneLine(scene),
      timeMs: lecture.startedMs + scene.to * 1000,
    }));
    return [...notebook, ...pages.reverse()];
  }

  const described = {
    summary: "Get a course's Atom feed",
    tags: ['Courses'],
    querystring: feedQuery,
    response: fileOf('application/atom+xml', 'Its latest notebooks'),
  };
  app.get<Route>('/feeds/:course.atom', { config: { tokenInQuery: true, described } }, (request, reply) => {
    const course = found(store.courses.get(request.viewer, request.params.course), 'course');
    const { token, scenes } = feedQuery.parse(request.query);
    const student: Viewer = { role: 'student', teaches: [], attends: [course.id] };
    const entries = store.lectures
      .list(student, { course: course.id, limit: FEED_LECTURES })
      .flatMap((lecture, at) => listEntries(student, lecture, scenes && at < SCENE_LECTURES));

    // A student's token goes into the links, so that they open in a browser that has never seen the course.
    const studentToken = token && credentials.pass(token)?.token;
    const link = (path: string) =>
      element('link', [], { href: studentToken ? joinLink(publicUrl(), studentToken, path) : publicUrl() + path });
    const updated = (timeMs: number) => element('updated', new Date(timeMs).toISOString());
    const feed = [
      element('id', `urn:tafelbild:course:${course.key}`),
      element('title', course.name),
      element('author', [element('name', 'Tafelbild')]),
      link(coursePath(course.key)),
      updated(Math.max(0, ...entries.map(({ timeMs }) => timeMs))),
      ...entries.map(({ id, title, summary, path, timeMs }) =>
        element('entry', [
          element('id', `urn:tafelbild:${id}`),
          element('title', title),
          element('summary', summary),
          link(path),
          updated(timeMs),
        ]),
      ),
    ];
    const xml = formatXml(element('feed', feed, { xmlns: 'http://www.w3.org/2005/Atom' }));
    reply.type('application/atom+xml; charset=utf-8');
    return isUnchanged(reply, sha256Of(xml).slice(0, 32)) ? reply.code(304).send() : xml;
  });

  const schema = {
    summary: "Get the address of a course's Atom feed",
    tags: ['Courses'],
    response: { 200: z.object({ url: z.string() }) },
  };
  app.get<Route>('/api/courses/:course/feed', { schema }, ({ viewer, params }) => {
    const course = found(store.courses.get(viewer, params.course), 'course');
    // A student gets their own link back and no other, or withdrawing theirs would not shut them out.
    const passes = credentials.passesOf(course.id);
    const pass = passes.findLast(
      ({ id, token }) => token && (mayEdit(viewer, course.id) || viewer.passes?.includes(id)),
    );
    return { url: `${publicUrl()}/feeds/${course.key}.atom${pass ? `?token=${pass.token}` : ''}` };
  });
};
