import { basename } from 'node:path';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { parseJson } from '../../../common/index.js';
import { negotiateLanguage } from '../../languages/choice.js';
import { lecturePath } from '../../links.js';
import { attachment } from '../../server/api/downloads.js';
import { bodyOf, described, typed } from '../../server/api/openapi.js';
import { imagePath } from '../../server/api/presenter.js';
import { found } from '../../server/http-error.js';
import type { Viewer } from '../../store/index.js';
import { type Archive, MAX_READ } from '../archive.js';
import { filePathOf } from '../entity.js';
import { answerQuery, EXPORTS } from '../exports.js';
import { parseCall } from '../scripts/call.js';
import type { Scripts } from '../scripts/scripts.js';
import { syncModel } from '../sync-model.js';
import { sendFile } from './answers.js';
import { callBodies, sharedFile, transactionBodies } from './descriptions.js';
import { MAX_TEXT_BYTES, withForm } from './forms.js';
import {
  type AnswerShape,
  differenceSchema,
  entitySchema,
  outcomeSchema,
  shownAnswerSchema,
  transactionSchema,
} from './shapes.js';

type Shared = { Params: { run: string; '*': string } };

const tags = ['Archive'];
const q = z.string('give a query, such as FIND Lecture').describe("A query in LinkAhead's language");
const paging = {
  start: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(MAX_READ).default(100),
};
const entities = z.array(entitySchema);

/** Where a result is on the web page, or can be downloaded. */
function findLinks(archive: Archive, viewer: Viewer, ids: number[]): AnswerShape['links'] {
  const { scenes, lectures } = archive.store;
  return archive.read(viewer, ids).map(({ id, path }) => {
    if (path) return { href: filePathOf(path) };
    const scene = scenes.get(viewer, id);
    const lecture = lectures.get(viewer, scene?.lecture ?? id);
    if (!lecture) return null;
    const href = lecturePath(lecture.key);
    return scene
      ? {
          href: `${href}?scene=${encodeURIComponent(scene.key)}`,
          image: imagePath(lecture, scene.key, scene.page.sha256),
        }
      : { href };
  });
}

export function queryRoutes(app: FastifyInstance, archive: Archive): void {
  const querystring = z.object({ q, ...paging });
  typed(app).get(
    '/api/archive/query',
    { schema: { tags, summary: 'Answer a query with a table', querystring, response: { 200: shownAnswerSchema } } },
    async ({ viewer, query }) => {
      const answer = await answerQuery(archive, viewer, query.q, query);
      return { ...answer, links: findLinks(archive, viewer, answer.ids) };
    },
  );

  for (const [ending, { type, summary, make }] of Object.entries(EXPORTS)) {
    const heading = z.string().max(200).optional().describe('Of the PDF');
    const querystring = z.object({ q, title: heading, subtitle: heading });
    const schema = { tags, summary, querystring, response: { 200: bodyOf(type, 'The result') } };
    typed(app).get(`/api/archive/query.${ending}`, { schema }, async ({ viewer, query }, reply) => {
      const file = await make(archive, viewer, query.q, { ...query, t: negotiateLanguage(reply) });
      return reply
        .type(type)
        .header('content-disposition', attachment(`archive.${ending}`))
        .send(file);
    });
  }

  const response = { 200: z.object({ count: z.int(), entities }) };
  typed(app).get(
    '/api/archive/entities',
    { schema: { tags, summary: 'Answer a query with whole entities', querystring, response } },
    ({ viewer, query }) => archive.retrieve(viewer, query.q, query),
  );

  const body = z.strictObject({ ids: z.array(z.int()).max(MAX_READ) });
  typed(app).post(
    '/api/archive/retrieve',
    { schema: { tags, summary: 'Get entities by id', body, response: { 200: z.object({ entities }) } } },
    ({ viewer, body }) => ({ entities: archive.read(viewer, [...new Set(body.ids)]) }),
  );
}

export function writingRoutes(app: FastifyInstance, archive: Archive): void {
  typed(app).post(
    '/api/archive/transactions',
    {
      config: { role: 'lecturer', described: { bodies: transactionBodies } },
      bodyLimit: MAX_TEXT_BYTES,
      schema: {
        tags,
        summary: 'Insert, update and delete, all or nothing',
        description: 'With files, send a multipart form that has the JSON in the field `transaction`.',
        body: transactionSchema.optional(),
        response: { 200: z.object({ written: entities, deleted: entities }) },
      },
    },
    (request) =>
      withForm(request, archive.files, ({ fields, uploads }) => {
        const sent = request.body ?? parseJson(fields.get('transaction') ?? '', 'transaction', transactionSchema);
        return archive.write(request.viewer, sent, uploads);
      }),
  );

  const body = z.strictObject({
    yaml: z.string(),
    file: z.string().max(1000).default('model'),
    apply: z.boolean().default(false),
  });
  typed(app).post(
    '/api/archive/model',
    {
      config: { role: 'admin' },
      schema: {
        tags,
        summary: "Compare the model with one in LinkAhead's YAML, or apply that",
        body,
        response: { 200: differenceSchema },
      },
    },
    ({ body }) => ({ difference: syncModel(archive, body) }),
  );
}

export function scriptRoutes(app: FastifyInstance, { files }: Archive, scripts: Scripts): void {
  const listed = z.object({ scripts: z.array(z.string()) });
  typed(app).get(
    '/api/archive/scripts',
    { schema: { tags, summary: 'List the scripts that the caller may run', response: { 200: listed } } },
    async ({ viewer }) => ({ scripts: await scripts.list(viewer) }),
  );

  typed(app).post(
    '/api/archive/scripts',
    {
      config: { described: { bodies: callBodies } },
      schema: { tags, summary: 'Run a script', response: { 200: outcomeSchema } },
    },
    (request) => {
      scripts.checkMayRunAny(request.viewer);
      return withForm(request, files, (form) => scripts.run(request.viewer, parseCall(form)));
    },
  );

  app.get<Shared>('/Shared/:run/*', described('student', sharedFile), async ({ viewer, params }, reply) =>
    sendFile(
      reply,
      found(await scripts.shared.fileFor(viewer, params.run, params['*']), 'file'),
      basename(params['*']),
    ),
  );
}
