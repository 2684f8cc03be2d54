/** A set of cells or pixels, row by row: 1 for a member, and 0 for the others. */
export type Mask = Uint8Array;

export function count(mask: Mask): number {
  let members = 0;
  for (let at = 0; at < mask.length; at++) members += mask[at];
  return members;
}

/** The table's bits answer for a member of both masks, of the first only, of the second only, and of neither. */
function combine(a: Mask, b: Mask, table: number): Mask {
  const mask = new Uint8Array(a.length);
  for (let at = 0; at < a.length; at++) mask[at] = (table >> (2 * a[at] + b[at])) & 1;
  return mask;
}

export const intersect = (a: Mask, b: Mask): Mask => combine(a, b, 0b1000);
export const unite = (a: Mask, b: Mask): Mask => combine(a, b, 0b1110);
export const subtract = (a: Mask, b: Mask): Mask => combine(a, b, 0b0100);
export const invert = (a: Mask): Mask => combine(a, a, 0b0001);

export const areSame = (a: Mask, b: Mask): boolean => Buffer.compare(a, b) === 0;

export function listMembers(mask: Mask): number[] {
  const members: number[] = [];
  for (let at = 0; at < mask.length; at++) if (mask[at]) members.push(at);
  return members;
}

/** The values that belong to the members. */
export function pick(values: ArrayLike<number>, mask: Mask): number[] {
  const picked: number[] = [];
  for (let at = 0; at < mask.length; at++) if (mask[at]) picked.push(values[at]);
  return picked;
}
