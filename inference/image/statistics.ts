/** The value that `share` of the values lie below, by the nearest rank. Without values it is `fallback`. */
export function quantile(values: ArrayLike<number>, share: number, fallback = Number.NaN): number {
  return Float64Array.from(values).sort()[Math.round(share * (values.length - 1))] ?? fallback;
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
