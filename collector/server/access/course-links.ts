import { renderSVG } from 'uqr';
import { z } from 'zod';
import type { Part } from '../../context.js';
import { joinLink } from '../../links.js';
import type { Course, Viewer } from '../../store/index.js';
import { attachment } from '../api/downloads.js';
import { courseParams, LECTURERS, Lookups } from '../api/lookups.js';
import { fileOf, noContent, typed } from '../api/openapi.js';
import { linkSchema } from '../api/shapes.js';
import { found, HttpError } from '../http-error.js';
import type { CourseRole } from './credentials.js';

const MAX_PASSES_PER_COURSE = 1000;
/** The margin that the standard asks for, and room for a head in front of the projector. */
const QR_CODE = { border: 4, ecc: 'M' } as const;

const shared = { tags: ['Access'], params: courseParams };
const listing = {
  ...shared,
  summary: "List a course's links",
  response: { 200: z.object({ links: z.array(linkSchema) }) },
};
const issuing = {
  ...shared,
  summary: 'Issue a course link',
  body: z
    .object({ role: linkSchema.shape.role.default('student'), label: z.string().max(200).default('') })
    .prefault({}),
  response: { 201: linkSchema.pick({ id: true, role: true }).extend({ token: z.string(), url: z.string() }) },
};
const linkParams = courseParams.extend({ id: z.string() });
const drawing = {
  ...shared,
  summary: "Get a students' link as a QR code",
  params: linkParams,
  response: { 200: fileOf('image/svg+xml', 'The QR code')[200] },
};
const withdrawing = {
  ...shared,
  summary: 'Withdraw a course link',
  params: linkParams,
  response: noContent,
};

/** Lecturers look after their students' links. Only an admin gives out, sees or withdraws a lecturer's. */
export const courseLinks: Part = (app, { store, credentials, publicUrl }) => {
  const find = new Lookups(store);
  const mayHandle = (viewer: Viewer, role: CourseRole): boolean => role === 'student' || viewer.role === 'admin';
  const passesOf = (viewer: Viewer, course: Course) =>
    credentials.passesOf(course.id).filter(({ role }) => mayHandle(viewer, role));

  typed(app).get('/api/courses/:course/links', { config: LECTURERS, schema: listing }, (request) => ({
    links: passesOf(request.viewer, find.course(request, { forLecturers: true })).map(
      ({ id, role, label, issuedMs, token }) => ({
        id,
        role,
        label,
        issuedAt: new Date(issuedMs).toISOString(),
        url: token && joinLink(publicUrl(), token),
      }),
    ),
  }));

  typed(app).post('/api/courses/:course/links', { config: LECTURERS, schema: issuing }, async (request, reply) => {
    const { viewer, body } = request;
    if (!mayHandle(viewer, body.role)) throw new HttpError(403, 'only an admin can name a lecturer');
    const course = find.course(request);
    if (passesOf(viewer, course).length >= MAX_PASSES_PER_COURSE) {
      throw new HttpError(409, `a course has at most ${MAX_PASSES_PER_COURSE} links: withdraw one first`);
    }
    const { id, token } = credentials.issuePass(body.role, course.id, body.label);
    return reply.code(201).send({ id, role: body.role, token, url: joinLink(publicUrl(), token) });
  });

  typed(app).get('/api/courses/:course/links/:id/qr.svg', { config: LECTURERS, schema: drawing }, (request, reply) => {
    const course = find.course(request, { forLecturers: true });
    const token = credentials.passesOf(course.id).find(({ id }) => String(id) === request.params.id)?.token;
    const picture = renderSVG(joinLink(publicUrl(), found(token ?? undefined, "students' link")), QR_CODE);
    return reply
      .type('image/svg+xml')
      .header('content-disposition', attachment(`${course.key}.svg`))
      .send(picture);
  });

  typed(app).delete(
    '/api/courses/:course/links/:id',
    { config: LECTURERS, schema: withdrawing },
    async (request, reply) => {
      const pass = passesOf(request.viewer, find.course(request)).find(({ id }) => String(id) === request.params.id);
      credentials.withdrawPass(found(pass, 'link').id);
      return reply.code(204).send();
    },
  );
};
