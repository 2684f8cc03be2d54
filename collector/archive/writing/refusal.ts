import { InputError } from '../../../common/index.js';
import type { Draft } from '../entity.js';

/** LinkAhead's numbers, where it has one. */
export const CODES = {
  other: 0,
  missing: 101,
  noDatatype: 110,
  properties: 114,
  parents: 116,
  nameTaken: 152,
  forbidden: 403,
} as const;

/** Why one entity cannot be written. */
export class Fault extends Error {
  constructor(
    readonly code: keyof typeof CODES,
    message: string,
  ) {
    super(message);
  }
}

export interface Failure {
  /** As it was handed in. For a delete, the id. */
  about: Draft | number;
  code: number;
  message: string;
}

const MAX_SHOWN = 20;

/** A transaction of which nothing was written. */
export class Refusal extends InputError {
  constructor(readonly failures: Failure[]) {
    const more = failures.length > MAX_SHOWN ? [`and ${failures.length - MAX_SHOWN} more`] : [];
    super([...failures.slice(0, MAX_SHOWN).map(({ message }) => message), ...more].join('\n'));
  }
}

/** How a message names an entity. */
export function labelOf({ role, id, name, path, parents }: Draft): string {
  const what = ((role ?? 'Record') === 'Record' && parents?.[0]?.name) || role || 'entity';
  const title = name ?? path;
  if (id !== undefined && id > 0) return title ? `${what} "${title}" (${id})` : `${what} ${id}`;
  return title ? `${what} "${title}"` : `the new ${what}`;
}

/** Does the step for each item, and then refuses the transaction for all that failed, so that they are mended at once. */
export function forEach<Item extends { about: Draft | number; label: string }>(
  items: Item[],
  step: (item: Item) => void,
): void {
  const failures = items.flatMap((item) => {
    try {
      step(item);
      return [];
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      return { about: item.about, code: CODES[error.code], message: `${item.label} ${error.message}` };
    }
  });
  if (failures.length > 0) throw new Refusal(failures);
}
