import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { codeOf, InputError, messageOf } from '../../common/index.js';
import { reasonOf } from '../protocol/messages.js';

type Fields = Record<string, unknown>;

/** What a JSON file on the device holds. The file gives its version under the key `format`, which counts from 1. */
export interface StoredFormat<Value> {
  schema: z.ZodType<Value>;
  /** The first leads from format 1 to 2. Released steps never change: a new format is a new step at the end. */
  steps: readonly ((older: Fields) => Fields)[];
}

const versioned = z.looseObject({ format: z.int().positive() });

export const serialiseStored = <Value extends object>(value: Value, { steps }: StoredFormat<Value>): string =>
  `${JSON.stringify({ format: steps.length + 1, ...value })}\n`;

/** Brings the file's content up to date and checks it. Nothing if there is no file; any other failure throws. */
export function readStored<Value>(file: string, { schema, steps }: StoredFormat<Value>): Value | undefined {
  try {
    const { format, ...fields } = versioned.parse(JSON.parse(readFileSync(file, 'utf8')));
    if (format > steps.length + 1) throw new Error(`it was written by a newer Tafelbild (format ${format})`);
    return schema.parse(steps.slice(format - 1).reduce((older, step) => step(older), fields));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw new InputError(`${file} cannot be read: ${error instanceof z.ZodError ? reasonOf(error) : messageOf(error)}`);
  }
}
