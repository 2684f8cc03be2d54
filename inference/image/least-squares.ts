export interface Observation {
  terms: readonly number[];
  value: number;
  weight: number;
}

/** The factors for which the terms add up to the values most nearly. One that nothing determines comes out as zero. */
export function leastSquares(observations: readonly Observation[]): number[] {
  const count = observations[0]?.terms.length ?? 0;
  const system = Array.from({ length: count }, () => new Float64Array(count + 1));
  for (const { terms, value, weight } of observations) {
    for (let row = 0; row < count; row++) {
      const sums = system[row];
      const weighed = weight * terms[row];
      for (let column = 0; column < count; column++) sums[column] += weighed * terms[column];
      sums[count] += weighed * value;
    }
  }
  return solve(system);
}

/** Normal equations are symmetric and positive, so the elimination needs no pivoting. */
export function solve(system: Float64Array[]): number[] {
  const count = system.length;
  system.forEach((pivot, at) => {
    if (pivot[at] < 1e-12) pivot.fill(0)[at] = 1;
    for (const row of system) {
      const factor = row === pivot ? 0 : row[at] / pivot[at];
      for (let column = at; column <= count; column++) row[column] -= factor * pivot[column];
    }
  });
  return system.map((row, at) => row[count] / row[at]);
}

/** The weight of what misses a fit by so much, for reweighted least squares (Geman and McClure, 1987). */
export const weighMiss = (miss: number, tolerance: number): number => 1 / (1 + (miss / tolerance) ** 2) ** 2;
