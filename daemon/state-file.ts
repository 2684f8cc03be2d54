import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { codeOf, InputError, type Log, messageOf, writeAtomicallySync } from '../common/index.js';

const FORMAT = 1;

/** A small value in a JSON file that outlives a restart. A damaged file or a full disk is logged, and stops nothing. */
export class Memo<Value extends object> {
  value?: Value;
  #onDisk = '';
  #isFailing = false;

  constructor(
    private readonly file: string,
    schema: z.ZodType<Value>,
    private readonly log: Log,
  ) {
    try {
      const text = readFileSync(file, 'utf8');
      const { format, ...value } = z.looseObject({ format: z.int() }).parse(JSON.parse(text));
      if (format > FORMAT) throw new InputError(`${file} was written by a newer Tafelbild (format ${format}): upgrade`);
      this.value = schema.parse(value);
      this.#onDisk = text;
    } catch (error) {
      if (error instanceof InputError) throw error;
      if (codeOf(error) !== 'ENOENT') log.warn({ file }, 'a file is damaged; going on without it');
    }
  }

  /** Whether the disk lags behind `value`. Setting it again tries again. */
  get isUnsaved(): boolean {
    return this.#isFailing;
  }

  /** Writes only what differs, and tells whether it did. */
  set(value: Value): boolean {
    this.value = value;
    const text = `${JSON.stringify({ format: FORMAT, ...value })}\n`;
    if (text === this.#onDisk && !this.#isFailing) return false;
    try {
      writeAtomicallySync(this.file, text);
      this.#onDisk = text;
      this.#isFailing = false;
    } catch (error) {
      if (!this.#isFailing) this.log.warn({ file: this.file, cause: messageOf(error) }, 'a file cannot be written');
      this.#isFailing = true;
    }
    return !this.#isFailing;
  }
}
