import { InputError } from '../../common/index.js';

/** One line of a PanoTools script: a letter, then values that each follow their key, as in `p w3000 n"TIFF"`. */
export class ScriptLine {
  readonly values = new Map<string, string>();

  constructor(
    private readonly place: string,
    text: string,
  ) {
    for (const [, key, quoted, bare] of text.matchAll(/([A-Za-z]+)(?:"([^"]*)"|(\S*))/g)) {
      this.values.set(key, quoted ?? bare);
    }
  }

  refuse(cause: string, fix = 'correct it, or save the project from Hugin again'): never {
    throw new InputError(`${this.place}  ${cause}: ${fix}`);
  }

  /** Hugin reads a decimal comma too. */
  number(key: string, fallback?: number): number {
    const text = this.values.get(key);
    if (text === undefined) return fallback ?? this.refuse(`the value ${key} is missing`);
    const value = text === '' ? Number.NaN : Number(text.replace(',', '.'));
    return Number.isFinite(value) ? value : this.refuse(`${key} is "${text.slice(0, 40)}", which is no number`);
  }

  numbers(key: string): number[] | undefined {
    const values = this.values
      .get(key)
      ?.trim()
      .split(/[\s,]+/)
      .map(Number);
    return !values || values.every(Number.isFinite) ? values : this.refuse(`${key} is no list of numbers`);
  }
}

/** The lines that begin with the letter. */
export function parseLines(text: string, file: string, letter: string): ScriptLine[] {
  const start = new RegExp(`^\\s*${letter}\\s`);
  return text
    .split('\n')
    .flatMap((line, i) => (start.test(line) ? new ScriptLine(`${file}:${i + 1}`, line.replace(start, '')) : []));
}

/** Fills in each value such as `v=0`, which means "as image 0". */
export function resolveLinks(images: ScriptLine[]): void {
  for (const image of images) {
    for (const [key, written] of image.values) {
      if (key === 'n') continue;
      let value: string | undefined = written;
      for (let hops = 0; value?.startsWith('=') && hops < images.length; hops++) {
        value = images[Number(value.slice(1))]?.values.get(key);
      }
      if (value === undefined || value.startsWith('=')) image.refuse(`${key}${written} leads to no image's value`);
      else image.values.set(key, value);
    }
  }
}
