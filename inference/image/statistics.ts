/** The value that would stand at `rank` if they were sorted, by Hoare's selection (1961). It reorders them. */
function select(values: Float64Array, rank: number): number {
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = values[rank];
    let up = low;
    let down = high;
    while (up <= down) {
      while (values[up] < pivot) up++;
      while (values[down] > pivot) down--;
      if (up > down) break;
      const value = values[up];
      values[up++] = values[down];
      values[down--] = value;
    }
    if (down < rank) low = up;
    if (rank < up) high = down;
  }
  return values[rank];
}

/** The value that `share` of the values lie below, by the nearest rank. Without values it is `fallback`. */
export function quantile(values: ArrayLike<number>, share: number, fallback = Number.NaN): number {
  const [copy, rank] = [new Float64Array(values), Math.round(share * (values.length - 1))];
  if (copy[rank] === undefined) return fallback;
  // What is no number cannot be compared, and counts as the largest.
  return copy.includes(Number.NaN) ? copy.sort()[rank] : select(copy, rank);
}

export const median = (values: ArrayLike<number>, fallback?: number): number => quantile(values, 0.5, fallback);

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

export const mean = (values: ArrayLike<number>): number => sum(values) / Math.max(1, values.length);

/** 0 at `from`, 1 at `to`, and level beyond both. */
export const ramp = (value: number, from: number, to: number): number =>
  Math.min(1, Math.max(0, (value - from) / (to - from)));

/** A sample for a quantile: each value that lies a whole number of steps from the first. */
export function takeEvery(values: ArrayLike<number>, step: number, first = 0): number[] {
  const taken: number[] = [];
  for (let at = first; at < values.length; at += step) taken.push(values[at]);
  return taken;
}
