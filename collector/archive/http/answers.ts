import { randomUUID } from 'node:crypto';
import { open } from 'node:fs/promises';
import type { FastifyReply } from 'fastify';
import { loadXml, type XmlElement } from '../../../common/index.js';
import { attachment } from '../../server/api/downloads.js';
import { found } from '../../server/http-error.js';

const { formatXml, xmlElement } = await loadXml();

export function respond(reply: FastifyReply, children: XmlElement[], attributes: { count?: number } = {}) {
  const response = xmlElement('Response', children, { srid: randomUUID(), timestamp: Date.now(), ...attributes });
  return reply.type('text/xml; charset=UTF-8').send(formatXml(response));
}

/** Always as a download, so that no one's HTML runs as part of the web page. */
export async function sendFile(reply: FastifyReply, file: string, name: string) {
  const handle = found(await open(file).catch(() => undefined), 'file');
  const { size } = await handle.stat();
  reply.type('application/octet-stream').header('content-disposition', attachment(name)).header('content-length', size);
  return reply.send(handle.createReadStream());
}
