// What `/api/openapi.json` says about the archive's forms, and about LinkAhead's interface.

import { z } from 'zod';
import { anyFile, binary, bodyOf, type Description } from '../../server/api/openapi.js';
import { transactionSchema } from './shapes.js';

const FORM = 'multipart/form-data';

export const transactionBodies = {
  'application/json': transactionSchema,
  [FORM]: z
    .object({ transaction: z.string().describe('The JSON') })
    .catchall(binary("A file, under the field that an entity's `upload` names")),
};

export const callBodies = {
  [FORM]: z
    .object({
      call: z.string().describe("The script's name"),
      '-p0': z.string().optional().describe('The first positional argument; `-p1` is the next, and so on'),
    })
    .catchall(
      z.string().describe('`-ONAME` becomes `--NAME=VALUE`. Any field may be a file, which is given as its path'),
    ),
};

export const sharedFile: Description = {
  tags: ['Archive'],
  summary: 'Download a file that a script left in its shared folder',
  params: z.object({ run: z.string(), '*': z.string().describe("As in the `files` of the script's outcome") }),
  response: anyFile('The file'),
};

const xml = (summary: string, answer: string, more: Partial<Description> = {}): Description => ({
  tags: ['LinkAhead'],
  summary,
  response: {
    200: bodyOf('text/xml', `A \`Response\` with ${answer}`),
    '4XX': bodyOf('text/xml', 'A `Response` with an `Error`'),
  },
  ...more,
});

const drafts = z.string().describe('A root element around `Record`, `RecordType`, `Property` and `File` elements');
const draftBodies = {
  'application/xml': drafts,
  [FORM]: z.object({ FileRepresentation: drafts }).catchall(binary("A file that a `File`'s `upload` names")),
};
const WRITTEN = 'the entities as written, or with an `Error` in each that was refused';
const rest = (description: string) => ({ params: z.object({ '*': z.string().describe(description) }) });
const login = z.object({
  username: z.string().describe('`admin` with the admin token, and any other name with a course token'),
  password: z.string().describe('The token'),
});

export const LINKAHEAD = {
  login: xml('Get a session cookie', '`UserInfo`', { bodies: { 'application/x-www-form-urlencoded': login } }),
  logout: xml('Drop the session cookie', 'nothing in it'),
  info: xml('Count the entities', '`UserInfo` and `Stats`'),
  scripting: xml('Run a script', 'a `script`: its `code`, `call`, `stdout`, `stderr` and each `file`', {
    bodies: callBodies,
  }),
  query: xml('Answer a query', '`Query` and the entities'),
  retrieve: xml('Get entities', 'the entities', rest('Ids or names, with `&` between them')),
  insert: xml('Insert entities, all or nothing', WRITTEN, { bodies: draftBodies }),
  update: xml('Update entities, all or nothing', WRITTEN, { bodies: draftBodies }),
  delete: xml(
    'Delete entities, all or nothing',
    'an `Info` or an `Error` for each',
    rest('Ids, with `&` between them'),
  ),
  file: {
    tags: ['LinkAhead'],
    summary: "Download a File's content",
    ...rest('Its path'),
    response: anyFile('The file'),
  },
};
