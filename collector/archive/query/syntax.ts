import { createRequire } from 'node:module';
import { InputError, packagePath } from '../../../common/index.js';
import type { Role } from '../entity.js';

export const MAX_QUERY_LETTERS = 4000;
/** Of brackets and of references that are followed. */
export const MAX_QUERY_DEPTH = 16;

export interface Word {
  text: string;
  isQuoted: boolean;
  offset: number;
}

export type Operator = '=' | '!=' | '<' | '<=' | '>' | '>=' | 'LIKE' | 'IN';

export interface Comparison {
  is: 'compare';
  property: Word;
  operator: Operator;
  value: Word;
}

export type Condition =
  | { is: 'and' | 'or'; parts: Condition[] }
  | { is: 'not'; part: Condition }
  | { is: 'has'; property: Word; needsValue?: boolean; where?: Condition }
  | Comparison
  | { is: 'references' | 'referenced'; subject: Subject; as?: Word }
  | { is: 'stored'; path: Word };

export interface Subject {
  role?: Role;
  name?: Word;
  where?: Condition;
}

export interface Query {
  verb: 'find' | 'count' | 'select';
  /** Each is a path along references, such as `Lecture.title`. */
  columns?: Word[][];
  subject: Subject;
}

/** What is wrong with a query, and where. */
export class QueryFault extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}

interface ParserError extends Error {
  location: { start: { offset: number } };
  expected: { type: string; description?: string; text?: string }[] | null;
}

const SHOWN_AROUND = 60;
let parser: { parse(text: string, options: { maxDepth: number }): Query };

function describeSyntaxError({ expected, message, location }: ParserError, text: string): string {
  if (!expected) return message;
  const wanted = expected.map(({ description, text }) => description ?? (text ? `"${text}"` : 'the end'));
  const choice = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(new Set(wanted));
  const [found] = /^\S{1,30}/.exec(text.slice(location.start.offset)) ?? [];
  return `${found ? `"${found}" cannot stand here` : 'the query ends too early'}: write ${choice}`;
}

export function parseQuery(text: string): Query {
  if (text.length > MAX_QUERY_LETTERS) {
    throw new QueryFault(MAX_QUERY_LETTERS, `this is past the limit of ${MAX_QUERY_LETTERS} letters: ask for less`);
  }
  parser ??= createRequire(import.meta.url)(packagePath('dist/assets/query-parser.cjs'));
  try {
    return parser.parse(text, { maxDepth: MAX_QUERY_DEPTH });
  } catch (error) {
    if (!(error instanceof Error && 'location' in error)) throw error;
    throw new QueryFault((error as ParserError).location.start.offset, describeSyntaxError(error as ParserError, text));
  }
}

/** Turns a fault of the work into an error that shows the query's line, with a caret under the place. */
export function pointing<Result>(text: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof QueryFault)) throw error;
    const above = text.slice(0, error.offset).split('\n');
    const before = above[above.length - 1];
    const shown = before.slice(-SHOWN_AROUND).replace(/\s/g, ' ');
    const [after] = text.slice(error.offset, error.offset + SHOWN_AROUND).split('\n');
    const place = `query:${above.length}:${before.length + 1}`;
    throw new InputError(`${place}  ${error.message}\n  ${shown}${after}\n  ${' '.repeat(shown.length)}^`);
  }
}
