import { deserialize, serialize } from 'node:v8';
import { deflateSync, inflateSync } from 'node:zlib';
import { z } from 'zod';
import { InputError, messageOf } from '../common/index.js';

/** What a pipeline needs to go on after a restart, in named parts. A part without bytes is to be deleted. */
export type Checkpoint = Map<string, Uint8Array>;

/** The parts that have changed since the last checkpoint, so that the rest is not written again. Undefined deletes. */
export type ChangedParts = [name: string, value: unknown][];

const withoutFormat = (value: unknown): object => {
  const { format: _, ...rest } = z.looseObject({ format: z.literal(1) }).parse(value);
  return rest;
};

/**
 * Step n takes one part from format n to the next, and may make several of it. Add a step for every change to a
 * schema, and never alter one.
 */
const MIGRATIONS: ((name: string, value: unknown) => ChangedParts)[] = [
  // The surveyor and the observer shared a part, and two parts had a format number of their own.
  (name, value) => {
    if (name !== 'scribe/progress') return [[name, name === 'slides/tracker' ? withoutFormat(value) : value]];
    const progress = z.strictObject({ seconds: z.unknown(), keeper: z.unknown(), observer: z.unknown().optional() });
    const { seconds, keeper, observer = {} } = progress.parse(value);
    return [
      ['surveyor', { ...withoutFormat(keeper), seconds }],
      ['observer', observer],
    ];
  },
  // A board's plate has come to time its ink. When each cell was last written on is near enough.
  (name, value) => {
    if (!name.startsWith('boards/board/')) return [[name, value]];
    const board = z.looseObject({ plate: z.looseObject({}), wipes: z.looseObject({ writtenAt: stored.floats }) });
    const part = z.looseObject({ value: board }).parse(value);
    const present = part.value.wipes.writtenAt.map((seconds) => Math.max(0, seconds));
    part.value.plate.inkTimes = { present, erased: present.slice() };
    return [[name, part]];
  },
  // A slide's signatures were written again each time that it was shown.
  (name, value) => {
    if (!name.startsWith('slides/') || name === 'slides/tracker') return [[name, value]];
    const { signatures, ...slide } = z.looseObject({ signatures: z.unknown() }).parse(value);
    return [
      [name, slide],
      [name.replace('slides/', 'signatures/'), signatures],
    ];
  },
];
const FORMAT = MIGRATIONS.length + 1;

export function packCheckpoint(parts: ChangedParts): Checkpoint {
  // The copy leaves zlib's larger buffer behind, which would otherwise travel between processes.
  const pack = (value: unknown) => new Uint8Array(deflateSync(serialize({ format: FORMAT, value })));
  return new Map(parts.map(([name, value]) => [name, value === undefined ? new Uint8Array() : pack(value)]));
}

function unpack(name: string, bytes: Uint8Array): ChangedParts {
  const { format, value } = z
    .object({ format: z.int().min(1), value: z.unknown() })
    .parse(deserialize(inflateSync(bytes)));
  if (format > FORMAT) throw new Error(`it has format ${format}, which needs a newer Tafelbild`);
  let parts: ChangedParts = [[name, value]];
  for (const migrate of MIGRATIONS.slice(format - 1)) parts = parts.flatMap((part) => migrate(...part));
  return parts;
}

function readPart<Value>(name: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    const [issue] = error instanceof z.ZodError ? error.issues : [];
    const cause = issue ? `${issue.path.join('.') || 'its value'}: ${issue.message}` : messageOf(error);
    throw new InputError(`The checkpoint's part "${name}" cannot be read (${cause})`);
  }
}

/** Hands each part of a checkpoint to its owner, in today's format and checked against the owner's schema. */
export class SavedState {
  readonly #unread = new Map<string, unknown>();
  readonly #replaced: ChangedParts = [];

  constructor(checkpoint: Checkpoint = new Map()) {
    for (const [name, bytes] of checkpoint) {
      if (bytes.length === 0) continue;
      const parts = readPart(name, () => unpack(name, bytes));
      for (const [key, value] of parts) this.#unread.set(key, value);
      if (parts.every(([key]) => key !== name)) this.#replaced.push([name, undefined], ...parts);
    }
  }

  /** A part that a migration has renamed goes with the next checkpoint, and comes back under its new names. */
  save(): ChangedParts {
    return this.#replaced.splice(0);
  }

  take<Value>(name: string, schema: z.ZodType<Value>): Value | undefined {
    const value = this.#unread.get(name);
    return this.#unread.delete(name) ? readPart(name, () => schema.parse(value)) : undefined;
  }

  /** For a part that another one cannot do without. */
  takeNeeded<Value>(name: string, schema: z.ZodType<Value>): Value {
    const value = this.take(name, schema);
    if (value === undefined) throw new InputError(`The checkpoint's part "${name}" is missing`);
    return value;
  }

  /** The parts whose names begin alike, by the rest of their names. */
  takeAll<Value>(prefix: string, schema: z.ZodType<Value>): Map<string, Value> {
    const names = [...this.#unread.keys()].filter((name) => name.startsWith(prefix));
    return new Map(names.map((name) => [name.slice(prefix.length), this.take(name, schema) as Value]));
  }

  /** A part that nobody has asked for would be lost in silence. */
  checkAllTaken(): void {
    const [name] = this.#unread.keys();
    if (name) throw new InputError(`The checkpoint's part "${name}" is unknown: it needs a newer Tafelbild`);
  }
}

const arrayOf = <Values>(kind: abstract new (...values: never[]) => unknown) =>
  z.custom<Values>((value) => value instanceof kind, `expected a ${kind.name}`);
/** Unlike zod's own, it may be infinite, as the time of what has never happened is. */
const number = z.custom<number>((value) => typeof value === 'number', 'expected a number');
const bytes = arrayOf<Uint8Array>(Uint8Array);
const point = z.tuple([number, number]).readonly();
const size = z.object({ width: z.int(), height: z.int() });

/** Schemas for what several parts hold. */
export const stored = {
  number,
  bytes,
  signedBytes: arrayOf<Int8Array>(Int8Array),
  floats: arrayOf<Float32Array>(Float32Array),
  point,
  span: point,
  triple: z.tuple([number, number, number]).readonly(),
  corners: z.tuple([point, point, point, point]).readonly(),
  size,
  picture: size
    .extend({ channels: z.literal([1, 3]), data: bytes })
    .refine(({ width, height, channels, data }) => data.length === width * height * channels, 'pixels are missing'),
};
