import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { readStored, serialiseStored } from '../../sync/index.js';
import { scratch } from '../support/scratch.js';

const THIRD_FORMAT = {
  schema: z.object({ seconds: z.number() }),
  steps: [({ hours }) => ({ minutes: 60 * hours }), ({ minutes }) => ({ seconds: 60 * minutes })],
};

function read(text: string) {
  const file = join(scratch(), 'length.json');
  writeFileSync(file, text);
  return readStored(file, THIRD_FORMAT);
}

test.each(['{"format":1,"hours":2}', '{"format":2,"minutes":120}', '{"format":3,"seconds":7200}'])(
  '%s goes through the steps that it has not had yet',
  (text) => {
    expect(read(text)).toEqual({ seconds: 7200 });
  },
);

test('a file is written in the latest format', () => {
  expect(serialiseStored({ seconds: 1 }, THIRD_FORMAT)).toBe('{"format":3,"seconds":1}\n');
});

test.each([
  ['{"format":3,"sec', 'JSON'],
  ['{"seconds":1}', 'format: '],
  ['{"format":3,"hours":2}', 'seconds: '],
  ['{"format":4,"seconds":1}', 'newer Tafelbild'],
])('%s is an error with the file and the cause', (text, cause) => {
  expect(() => read(text)).toThrow(new RegExp(`length.json cannot be read: .*${cause}`));
});
