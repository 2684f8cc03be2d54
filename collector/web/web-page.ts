import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import type { FastifyReply } from 'fastify';
import { packagePath } from '../../common/index.js';
import { sha256Of } from '../../sync/index.js';
import type { Part } from '../context.js';
import { negotiateLanguage } from '../languages/choice.js';
import { found } from '../server/http-error.js';
import { isUnchanged } from './caching.js';

const root = packagePath('dist/assets/web');
/** The bundler puts a hash of the content into such a name. */
const HASHED_NAME = /-[A-Z0-9]{8}\.\w+$/;
/** The library would go by a file's size and time, which two releases can share. */
const OWN_CACHING = { cacheControl: false, etag: false, lastModified: false };

/** The browser's code. It holds no data, so anyone may load it, and it answers for every page's address. */
export const webPage: Part = async (app) => {
  await app.register(fastifyStatic, { root, serve: false, preCompressed: true, acceptRanges: false, ...OWN_CACHING });
  const versions = new Map(readdirSync(root).map((name) => [name, sha256Of(readFileSync(join(root, name)))]));

  function send(reply: FastifyReply, name: string): FastifyReply {
    const version = found(versions.get(name), 'file');
    if (HASHED_NAME.test(name)) reply.header('cache-control', 'public, max-age=31536000, immutable');
    else if (isUnchanged(reply, version)) return reply.code(304).send();
    return reply.header('vary', reply.getHeader('vary') ?? 'accept-encoding').sendFile(name);
  }

  const open = { config: { role: 'nobody' } } as const;
  app.get<{ Params: { name: string } }>('/assets/:name', open, ({ params }, reply) => send(reply, params.name));
  app.get('/*', open, ({ url, headers }, reply) => {
    const isPage = url === '/' || (headers.accept?.includes('text/html') && !url.startsWith('/api/'));
    return isPage ? send(reply, `index.${negotiateLanguage(reply).tag}.html`) : reply.callNotFound();
  });
};
