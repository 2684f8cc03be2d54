import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Context } from '../../../context.js';
import { ADMIN, type Viewer } from '../../../store/index.js';
import { courseParams, LECTURERS, Lookups } from '../../api/lookups.js';
import { noContent, typed } from '../../api/openapi.js';
import { found, HttpError } from '../../http-error.js';
import { tokenOrLink } from '../../sign-in.js';
import { SignedCookie } from '../signed-cookie.js';
import { tieOfferSchema, tieSchema } from './shapes.js';

/** Time to look for the lecturer's link. */
const OFFER_SECONDS = 3600;

const text = z.string();
/** What a launch has proved: that this browser's person teaches a platform's course, which has no tie. */
const proofSchema = z.object({
  id: text,
  person: text,
  course: z.object({ issuer: text, clientId: text, deployment: text, context: text, title: text }),
});
export type TieOffers = SignedCookie<typeof proofSchema>;

export const openTieOffers = (key: string): TieOffers =>
  new SignedCookie({
    name: '__Host-tafelbild-tie',
    key,
    schema: proofSchema,
    seconds: OFFER_SECONDS,
    reach: () => 'framed',
  });

const tags = ['Access'];
const open = { role: 'nobody' } as const;
const afterLaunch = "Needs the cookie that a lecturer's launch leaves when its course has no tie.";
const offering = {
  tags,
  summary: "Get the platform's course that waits to be tied",
  description: afterLaunch,
  response: { 200: tieOfferSchema },
};
const tying = {
  tags,
  summary: "Tie the platform's course to one of ours",
  description: afterLaunch,
  body: z.strictObject({
    offer: z.string().describe("The offer's id"),
    link: tokenOrLink.optional().describe("A lecturer's link to the course, or its token"),
    course: z.string().optional().describe("Or the id of one of the offer's courses"),
  }),
  response: { 201: z.object({ course: z.string().describe("The course's id") }) },
};
const listing = {
  tags,
  summary: "List the platforms' courses that are tied to a course",
  params: courseParams,
  response: { 200: z.object({ ties: z.array(tieSchema) }) },
};
const untying = {
  tags,
  summary: "Untie a platform's course, and shut out all who came by it",
  params: courseParams.extend({ id: z.string() }),
  response: noContent,
};

/**
 * Teaching a course at the platform proves nothing about ours: many can make one there, under any name. So a tie
 * takes both a launch as its instructor, and a lecturer's link or an admin here. Having come in as a lecturer by
 * another tie is not enough, or an assistant could hand the course on to a platform's course of their own.
 */
export function tyingRoutes(app: FastifyInstance, context: Context, offers: TieOffers): void {
  const { store, credentials, sessions, log } = context;
  const { ties } = sessions;
  const find = new Lookups(store);

  /** The courses that the viewer may vouch for, each with the link that says so. */
  function listVouched(viewer: Viewer | undefined) {
    if (viewer?.role === 'admin') return store.courses.list(ADMIN).map((course) => ({ course, pass: undefined }));
    const passes = (viewer?.passes ?? []).flatMap((id) => credentials.pass(id) ?? []);
    return store.courses.list(ADMIN).flatMap((course) => {
      const pass = passes.findLast((pass) => pass.role === 'lecturer' && pass.course === course.id);
      return pass ? { course, pass: pass.id } : [];
    });
  }

  function readOffer(request: FastifyRequest, id?: string) {
    const offer = offers.read(request);
    if (offer && offer.id === (id ?? offer.id)) return offer;
    throw new HttpError(410, 'this page has run out: open it again from your learning platform');
  }

  typed(app).get('/api/lti/tie', { config: open, schema: offering }, (request) => {
    const { id, course } = readOffer(request);
    const courses = listVouched(request.viewer).map(({ course: { key, name } }) => ({ id: key, name }));
    return { id, title: course.title, platform: ties.namePlatform(course), courses };
  });

  typed(app).post('/api/lti/tie', { config: open, schema: tying }, async (request, reply) => {
    const { body } = request;
    const { person, course: theirs } = readOffer(request, body.offer);
    const viewer = body.link === undefined ? request.viewer : request.tryToken(body.link);
    // A lecturer's link names its course. The admin token names none.
    const isNamed = (key: string): boolean => key === body.course || (!!body.link && viewer?.role === 'lecturer');
    const vouched = listVouched(viewer).find(({ course }) => isNamed(course.key));
    if (!vouched) throw new HttpError(403, "this takes a lecturer's link to the course: ask the admin for yours");
    if (ties.find(theirs))
      throw new HttpError(409, 'this course was tied meanwhile: open it again from your learning platform');

    const tie = ties.add(theirs, vouched.course.id, vouched.pass);
    log.info({ course: vouched.course.key, issuer: theirs.issuer, context: theirs.context }, 'a course was tied');
    offers.clear(reply);
    sessions.admitLaunch(reply, { person, tie, role: 'lecturer' });
    return reply.code(201).send({ course: vouched.course.key });
  });

  typed(app).get('/api/courses/:course/ties', { config: LECTURERS, schema: listing }, (request) => ({
    ties: ties.ofCourse(find.course(request, { forLecturers: true }).id).map((tie) => ({
      id: tie.id,
      title: tie.title,
      platform: ties.namePlatform(tie),
      tiedAt: new Date(tie.tiedMs).toISOString(),
    })),
  }));

  typed(app).delete('/api/courses/:course/ties/:id', { config: LECTURERS, schema: untying }, async (request, reply) => {
    const tie = ties.ofCourse(find.course(request).id).find(({ id }) => String(id) === request.params.id);
    ties.remove(found(tie, 'tie').id);
    return reply.code(204).send();
  });
}
