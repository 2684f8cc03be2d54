import fc from 'fast-check';
import { expect, test } from 'vitest';
import { quantile } from '../../../inference/image/statistics.js';

test('a quantile is the value at that rank of the sorted ones, also among repeats and what is no number', () => {
  const value = fc.oneof(fc.integer({ min: 1, max: 4 }), fc.double());
  const agrees = (values: number[], share: number) => {
    const [before, sorted] = [[...values], Float64Array.from(values).sort()];
    expect(quantile(values, share, -1) + 0).toBe((sorted[Math.round(share * (values.length - 1))] ?? -1) + 0);
    expect(values).toEqual(before);
  };
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  fc.assert(fc.property(fc.array(value, { maxLength: 60 }), share, agrees), { seed: 1, numRuns: 500 });
});
