import { type Log, messageOf, writeAtomicallySync } from '../common/index.js';
import { readStored, type StoredFormat, serialiseStored } from '../sync/index.js';

/** A small value in a JSON file that outlives a restart. A full disk is logged, and stops nothing. */
export class StateFile<Value extends object> {
  value?: Value;
  /** Whether the disk lags behind `value`. Setting it again tries again. */
  isUnsaved = false;
  #text?: string;

  constructor(
    readonly path: string,
    private readonly format: StoredFormat<Value>,
    private readonly log: Log,
  ) {}

  /** Throws if there is a file that cannot be read. */
  read(): Value | undefined {
    this.value = readStored(this.path, this.format);
    this.#text = this.value && serialiseStored(this.value, this.format);
    return this.value;
  }

  /** Writes only what differs, and tells whether it did. */
  set(value: Value): boolean {
    const text = serialiseStored(value, this.format);
    if (text === this.#text && !this.isUnsaved) return false;
    [this.value, this.#text] = [value, text];
    try {
      writeAtomicallySync(this.path, text);
      this.isUnsaved = false;
    } catch (error) {
      if (!this.isUnsaved) this.log.warn({ file: this.path, cause: messageOf(error) }, 'a file cannot be written');
      this.isUnsaved = true;
    }
    return !this.isUnsaved;
  }
}
