import { createReadStream, existsSync, statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import type { FastifyReply } from 'fastify';
import { HttpError } from '../../server/http-error.js';
import type { Output } from './script/job.js';

const PICTURE_TYPES: Record<string, string> = {
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.png': 'image/png',
  '.gif': 'image/gif',
  '.webp': 'image/webp',
  '.svg': 'image/svg+xml',
};
/** A report may quote file names and labels. It is drawn, but nothing in it runs or loads. */
const INERT =
  "sandbox allow-same-origin; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'";

export function sendOutput(reply: FastifyReply, { kind, file }: Output): FastifyReply {
  if (!existsSync(file)) throw new HttpError(410, `${basename(file)} is gone from the data folder`);
  const shownAs = { html: 'text/html; charset=utf-8', picture: PICTURE_TYPES[extname(file).toLowerCase()] };
  const name = encodeURIComponent(basename(file)).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  if (kind === 'download') reply.header('content-disposition', `attachment; filename*=UTF-8''${name}`);
  return reply
    .type((kind !== 'download' && shownAs[kind]) || 'application/octet-stream')
    .header('content-security-policy', INERT)
    .send(createReadStream(file));
}

/** The whole log, or its last bytes. An element that has not begun has none. */
export function readLog(file: string, lastBytes = Number.POSITIVE_INFINITY) {
  const size = statSync(file, { throwIfNoEntry: false })?.size;
  return size ? createReadStream(file, { start: Math.max(0, size - lastBytes) }) : '';
}
