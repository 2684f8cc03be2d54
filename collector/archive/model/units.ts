import Quantity from 'js-quantities';
import { LRUCache } from 'lru-cache';

export const MAX_UNIT_LETTERS = 24;
/** Enough for any measurement, and few enough that 0.1 h is 360 s exactly. */
const DIGITS = 14;
/** To the library, a degree is a difference of temperatures. */
const TEMPERATURES = new Map(Object.entries({ '°C': 'tempC', '°F': 'tempF', K: 'tempK' }));

type Units = [from: string, to: string];

const spelt = (unit: string): string =>
  TEMPERATURES.get(unit) ?? unit.replaceAll('²', '^2').replaceAll('³', '^3').replaceAll('°', 'deg');

function ask(amount: number, [from, to]: Units): number {
  try {
    return Quantity(amount, spelt(from)).to(spelt(to)).scalar;
  } catch {
    return Number.NaN;
  }
}

/** Not a number unless the units are proportional, as two scales of temperature, or a unit and its inverse, are not. */
function findFactor(units: Units): number {
  const factor = ask(1, units);
  return ask(2, units) === 2 * factor ? factor : Number.NaN;
}

/** Reading two units takes the library longer than SQLite takes for a student's query. */
const factors = new LRUCache<string, number, Units>({
  max: 200,
  memoMethod: (_key, _stale, { context }) => findFactor(context),
});

/** Undefined unless both units measure the same thing. A unit of the user's own invention equals only itself. */
export function convert(amount: number, from: string, to: string): number | undefined {
  if (from === to) return amount;
  if (from.length > MAX_UNIT_LETTERS || /\d{3}/.test(from + to)) return undefined;
  const factor = factors.memo(JSON.stringify([from, to]), { context: [from, to] });
  const converted = Number.isNaN(factor) ? ask(amount, [from, to]) : amount * factor;
  return Number.isNaN(converted) ? undefined : Number(converted.toPrecision(DIGITS));
}
