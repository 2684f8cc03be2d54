import type { PLAIN_TYPES } from '../entity.js';
import { convert } from '../model/units.js';
import { hasOffset, NUMBER, padded, parseDatetime, READERS, START_OF_TIME } from '../model/values.js';
import { all, any, type Bind, NEVER } from './sql.js';
import { type Comparison, QueryFault } from './syntax.js';

/** The stored side of a comparison. */
export interface Operand {
  sql: string;
  /** What a number without a unit is meant in. */
  unit?: string;
  /** The units that the values are in, each with the condition for a value to be in it. */
  units?: { unit: string | null; condition: string }[];
}

type Comparer = (operand: Operand, comparison: Comparison, bind: Bind) => string;

/** Sorts after every sign of a datetime. */
const LAST = '~';

const unfit = ({ property, operator }: Comparison, what: string): QueryFault =>
  new QueryFault(property.offset, `${property.text} is ${what}, which ${operator} does not compare: use another`);

const unreadable = ({ value }: Comparison, what: string, advice: string): QueryFault =>
  new QueryFault(value.offset, `"${value.text}" is not ${what}: ${advice}`);

function eitherCase(letter: string): string {
  const cases = new Set([letter, letter.toLowerCase(), letter.toUpperCase()].filter((one) => [...one].length === 1));
  return cases.size > 1 || '*?['.includes(letter) ? `[${[...cases].join('')}]` : letter;
}

/** Whether the text is these pieces with anything between them. SQLite's LIKE is quick, but knows the case of ASCII only. */
export function matches(sql: string, pieces: string[], bind: Bind): string {
  if (pieces.some((piece) => /[^ -~]/.test(piece))) {
    return `${sql} GLOB ${bind(pieces.map((piece) => [...piece].map(eitherCase).join('')).join('*'))}`;
  }
  if (pieces.length === 1) return `${sql} = ${bind(pieces[0])} COLLATE NOCASE`;
  return `${sql} LIKE ${bind(pieces.map((piece) => piece.replace(/[\\%_]/g, '\\$&')).join('%'))} ESCAPE '\\'`;
}

export const piecesOf = (pattern: string): string[] =>
  pattern.split(/(?<!\\)\*+/).map((piece) => piece.replaceAll('\\*', '*'));

const compareText: Comparer = ({ sql }, comparison, bind) => {
  const { operator, value } = comparison;
  if (operator === 'IN') throw unfit(comparison, 'text');
  if (operator === 'LIKE') return matches(sql, piecesOf(value.text), bind);
  if (operator === '=') return matches(sql, [value.text], bind);
  if (operator === '!=') return `NOT (${matches(sql, [value.text], bind)})`;
  return `${sql} ${operator} ${bind(value.text)} COLLATE NOCASE`;
};

const compareNumber: Comparer = (
  { sql, unit: usual, units = [{ unit: usual ?? null, condition: '1' }] },
  comparison,
  bind,
) => {
  const { operator, value, property } = comparison;
  if (operator === 'IN' || operator === 'LIKE') throw unfit(comparison, 'a number');
  const [digits = ''] = NUMBER.exec(value.text) ?? [];
  const typedUnit = value.text.slice(digits.length).trim();
  if (!digits || !Number.isFinite(Number(digits)) || /^[,.\d]/.test(typedUnit)) {
    throw unreadable(comparison, 'a number', READERS.DOUBLE.advice);
  }
  const from = typedUnit || usual;
  const amountIn = (unit: string | null): number | undefined => {
    if (!from || !unit) return typedUnit ? undefined : Number(digits);
    return convert(Number(digits), from, unit);
  };
  const tests = units.map(({ unit, condition }) => {
    const amount = amountIn(unit);
    return amount === undefined ? NEVER : all(condition, `${sql} ${operator} ${bind(amount)}`);
  });
  if (typedUnit && (usual ? amountIn(usual) === undefined : any(...tests) === NEVER)) {
    const advice = usual ? `is in ${usual}: use a unit of that kind` : 'has no value in such a unit: leave it out';
    throw new QueryFault(
      value.offset + value.text.lastIndexOf(typedUnit),
      `"${typedUnit}" does not fit, since ${property.text} ${advice}`,
    );
  }
  return any(...tests);
};

const compareTruth: Comparer = ({ sql }, comparison, bind) => {
  const { operator, value } = comparison;
  if (operator !== '=' && operator !== '!=') throw unfit(comparison, 'TRUE or FALSE');
  const truth = READERS.BOOLEAN.read(value.text);
  if (truth === undefined) throw unreadable(comparison, 'a truth value', READERS.BOOLEAN.advice);
  return `${sql} ${operator} ${bind(Number(truth))}`;
};

/** A date is the whole year, month or day that it names, by the clock on the wall. With an offset it is one instant. */
const compareDatetime: Comparer = ({ sql }, comparison, bind) => {
  const { operator, value } = comparison;
  if (operator === 'LIKE') throw unfit(comparison, 'a date');
  const datetime = parseDatetime(value.text);
  if (!datetime) throw unreadable(comparison, 'a date', READERS.DATETIME.advice);
  const whole = `(${sql} || substr('${START_OF_TIME}', length(${sql}) + 1))`;
  if (hasOffset(datetime)) {
    return `unixepoch(${whole}, 'subsec') ${operator === 'IN' ? '=' : operator} unixepoch(${bind(padded(datetime))}, 'subsec')`;
  }
  // Padding costs more than the comparison, and matters only where the stored date is the shorter one.
  const stored = `iif(length(${sql}) < ${datetime.length}, ${whole}, ${sql})`;
  const [start, end] = [bind(datetime), bind(datetime + LAST)];
  const during = `${stored} BETWEEN ${start} AND ${end}`;
  return {
    '=': during,
    IN: during,
    '!=': `NOT (${during})`,
    '<': `${stored} < ${start}`,
    '>=': `${stored} >= ${start}`,
    '<=': `${stored} < ${end}`,
    '>': `${stored} > ${end}`,
  }[operator];
};

export const COMPARERS: Record<(typeof PLAIN_TYPES)[number], Comparer> = {
  TEXT: compareText,
  INTEGER: compareNumber,
  DOUBLE: compareNumber,
  BOOLEAN: compareTruth,
  DATETIME: compareDatetime,
};

/** In a path, `*` stays within a folder and `**` does not. A folder stands for all that is below it. */
export function storedAt(sql: string, pattern: string, bind: Bind): string {
  const path = pattern.replace(/^(?!\/|\*\*)/, '/').replace(/\/$/, '/**');
  const fits = `${sql} GLOB ${bind(path.replace(/[?[]/g, '[$&]').replace('/**/', '/*').replace(/\*+/g, '*'))}`;
  if (path.includes('**')) return fits;
  return all(fits, `length(${sql}) - length(replace(${sql}, '/', '')) = ${bind(path.split('/').length - 1)}`);
}
