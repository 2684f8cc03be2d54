import { basename } from 'node:path';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { InputError, loadXml, readText, type XmlElement } from '../../../common/index.js';
import { type Description, described } from '../../server/api/openapi.js';
import { found } from '../../server/http-error.js';
import type { Viewer } from '../../store/index.js';
import type { Archive } from '../archive.js';
import { type Entity, fold, isReference, itemsOf, quoted, type Transaction } from '../entity.js';
import { tidyPath, type Upload } from '../files.js';
import { CODES, Refusal } from '../writing/refusal.js';
import { respond, sendFile } from './answers.js';
import { LINKAHEAD } from './descriptions.js';
import { type Form, MAX_TEXT_BYTES, textOf, withForm } from './forms.js';
import { entityElement, errorElement, parseDrafts, type Sent, stubElement } from './wire.js';

const { xmlElement } = await loadXml();

const XML_PART = 'FileRepresentation';
/** LinkAhead's numbers for "deleted" and for "nothing was written". */
const [DELETED, NOT_WRITTEN] = [10, 12];
/** Each is a search. */
const MAX_NAMES = 20;
const MAX_INNER_ENTITIES = 100_000;

const writing = (description: Description) => ({ ...described('lecturer', description), bodyLimit: MAX_TEXT_BYTES });
const retrieval = z.object({
  query: z.string().optional(),
  P: z
    .string()
    .regex(/^\d+L\d+$/, 'write the start and the length, as in 0L50')
    .optional(),
});

type Below = { Params: { '*': string } };

const isId = (name: string): boolean => /^\d{1,15}$/.test(name);

/** Only the selected properties, with what lies beyond a reference inside it. */
function selectedElements(
  archive: Archive,
  viewer: Viewer,
  entities: Entity[],
  paths: string[][],
  budget = { left: MAX_INNER_ENTITIES },
): XmlElement[] {
  const selected = (name: string) => paths.filter(([first]) => first === '*' || fold(first) === fold(name));
  const beyond = new Map<string, Map<number, XmlElement>>();
  const references = entities.flatMap(({ properties }) => properties.filter(isReference));
  for (const name of new Set(references.map((property) => property.name))) {
    const rest = selected(name)
      .map((path) => path.slice(1))
      .filter((path) => path.length > 0);
    if (rest.length === 0) continue;
    // An entity that is referred to twice is shown twice, so the repeats are kept and counted.
    const ids = references
      .filter((property) => property.name === name)
      .flatMap(({ value }) => itemsOf(value).map(Number));
    budget.left -= ids.length;
    if (budget.left < 0) throw new InputError('the selection follows too many references: ask for it in pages');
    const targets = archive.read(viewer, ids);
    beyond.set(
      name,
      new Map(selectedElements(archive, viewer, targets, rest, budget).map((element, at) => [targets[at].id, element])),
    );
  }
  return entities.map((entity) =>
    entityElement(
      { ...entity, properties: entity.properties.filter(({ name }) => selected(name).length > 0) },
      {
        inner:
          ({ name }) =>
          (id) =>
            beyond.get(name)?.get(id),
      },
    ),
  );
}

function xmlOf({ fields, uploads }: Form): string {
  const part = uploads.find(({ field }) => field === XML_PART);
  return fields.get(XML_PART) ?? (part ? readText(part.file, { maxMegabytes: MAX_TEXT_BYTES / 2 ** 20 }) : '');
}

export function entityRoutes(app: FastifyInstance, archive: Archive): void {
  /** What is wrong with an entity travels inside a 200. */
  function write(reply: FastifyReply, transaction: Transaction, uploads: Upload[] = []) {
    const sent: Sent[] = [...(transaction.insert ?? []), ...(transaction.update ?? [])];
    try {
      const { written, deleted } = archive.write(reply.request.viewer, transaction, uploads);
      const gone = xmlElement('Info', [], { code: DELETED, description: 'It has been deleted.' });
      const elements = [
        ...written.map((entity, at) => entityElement(entity, { cuid: sent[at].cuid })),
        ...deleted.map((entity) => stubElement(entity, [gone])),
      ];
      return respond(reply, elements, { count: elements.length });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const failures = new Map(
        error.failures.map(({ about, code, message }) => [about, [errorElement(code, message)]]),
      );
      const stubs = [...sent, ...(transaction.delete ?? [])].map((about) =>
        stubElement(typeof about === 'number' ? { id: about } : about, failures.get(about) ?? []),
      );
      return respond(reply, [
        ...stubs,
        errorElement(NOT_WRITTEN, 'Nothing was written: see the errors of the entities.'),
      ]);
    }
  }

  const send = (as: 'insert' | 'update') => (request: FastifyRequest, reply: FastifyReply) =>
    request.isMultipart()
      ? withForm(request, archive.files, (form) => write(reply, { [as]: parseDrafts(xmlOf(form)) }, form.uploads))
      : write(reply, { [as]: parseDrafts(textOf(request)) });

  app.get('/Entity', described('student', { ...LINKAHEAD.query, querystring: retrieval }), (request, reply) => {
    const { viewer } = request;
    const { query, P } = retrieval.parse(request.query);
    if (query === undefined) throw new InputError('say what to retrieve: /Entity?query=FIND%20Lecture, or /Entity/ID');
    const [start, limit] = P?.split('L').map(Number) ?? [];
    const { count, columns, entities } = archive.retrieve(viewer, query, { start, limit });
    const paths = columns?.map((path) => path.map(({ text }) => text)) ?? [['*']];
    const head = xmlElement('Query', [], { string: query, results: count });
    return respond(reply, [head, ...selectedElements(archive, viewer, entities, paths)], { count: entities.length });
  });

  app.get<Below>('/Entity/*', described('student', LINKAHEAD.retrieve), ({ viewer, params }, reply) => {
    const names = [...new Set(params['*'].split('&'))].filter(Boolean);
    const ids = names.filter(isId).map(Number);
    if (names.length - ids.length > MAX_NAMES) throw new InputError(`ask for at most ${MAX_NAMES} names at once`);
    const byId = new Map(archive.read(viewer, ids).map((entity) => [entity.id, [entity]]));
    const elements = names.flatMap((name) => {
      const entities = isId(name)
        ? byId.get(Number(name))
        : archive.retrieve(viewer, `FIND ENTITY WITH name = ${quoted(name)}`).entities;
      if (entities?.length) return entities.map((entity) => entityElement(entity));
      return stubElement(isId(name) ? { id: Number(name) } : { name }, [
        errorElement(CODES.missing, `entity ${name} does not exist`),
      ]);
    });
    return respond(reply, elements, { count: elements.length });
  });

  app.post('/Entity', writing(LINKAHEAD.insert), send('insert'));
  app.put('/Entity', writing(LINKAHEAD.update), send('update'));
  app.delete<Below>('/Entity/*', writing(LINKAHEAD.delete), ({ params }, reply) => {
    const ids = params['*'].split('&').filter(Boolean);
    if (ids.length === 0 || !ids.every(isId)) throw new InputError('name what to delete by id: /Entity/101&102');
    return write(reply, { delete: ids.map(Number) });
  });

  app.get<Below>('/FileSystem/*', described('student', LINKAHEAD.file), ({ viewer, params }, reply) => {
    const path = tidyPath(params['*']) ?? '';
    const stored = archive.files.at(path);
    const { file } = found(stored && archive.read(viewer, [stored.id]).length > 0 ? stored : undefined, 'file');
    return sendFile(reply, file, basename(path));
  });
}
