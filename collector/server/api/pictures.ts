import { readFile } from 'node:fs/promises';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { makeThumbnail } from '../../notebooks/notebooks.js';
import { isUnchanged } from '../../web/caching.js';
import { found, HttpError } from '../http-error.js';
import { lectureParams, sceneParams } from './lookups.js';
import { fileOf, typed, unchanged } from './openapi.js';
import type { Services } from './services.js';
import { growthSchema } from './shapes.js';

/** Some two thousand thumbnails. */
const CACHE_BYTES = 32 * 2 ** 20;

const shared = {
  tags: ['Lectures'],
  querystring: z.object({ size: z.enum(['full', 'small']).default('full') }),
  response: fileOf('image/jpeg', 'The page'),
};

export function pictureRoutes(app: FastifyInstance, { store, find, notebooks }: Services): void {
  const thumbnails = new LRUCache<string, Uint8Array>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ length }) => length,
    fetchMethod: (file) => makeThumbnail(file),
    ignoreFetchAbort: true,
  });

  /** A picture's file is never written again, so `version` need only tell the files apart. */
  async function send(reply: FastifyReply, picture: { file: string; version: string; size: string }) {
    const { file, version, size } = picture;
    if (isUnchanged(reply, `${version}-${size}`)) return reply.code(304).send();
    const jpeg = await (size === 'small' ? thumbnails.fetch(file) : readFile(file));
    return reply.type('image/jpeg').send(jpeg);
  }

  typed(app).get(
    '/api/lectures/:lecture/scenes/:scene/page.jpg',
    { schema: { summary: "Get a scene's page", params: sceneParams, ...shared } },
    (request, reply) => {
      const { page } = find.scene(request).scene;
      if (store.pages.isLost(page)) throw new HttpError(404, 'this page is lost: copy its file back from a backup');
      return send(reply, { file: store.pages.fileOf(page), version: page.sha256, ...request.query });
    },
  );

  typed(app).get(
    '/api/lectures/:lecture/scenes/:scene/growth',
    {
      schema: {
        summary: "Get when each stroke of a board's page appeared",
        tags: shared.tags,
        params: sceneParams,
        response: { 200: growthSchema, ...unchanged },
      },
    },
    async (request, reply) => {
      const { scene } = find.scene(request);
      const growth = found(store.scenes.growthOf(scene), 'growth');
      return isUnchanged(reply, scene.revision) ? reply.code(304).send() : growth;
    },
  );

  const deckPageParams = lectureParams.extend({ place: z.coerce.number().int().describe('Counted from 1') });
  typed(app).get(
    '/api/lectures/:lecture/deck/:place/page.jpg',
    { schema: { summary: "Get a page of a lecture's deck", params: deckPageParams, ...shared } },
    (request, reply) => {
      const lecture = find.lecture(request);
      const { file, place } = found(notebooks.deckPageFor(request.viewer, lecture, request.params.place), 'page');
      return send(reply, { file, version: `${lecture.deck}-${place}`, ...request.query });
    },
  );
}
