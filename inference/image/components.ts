/** Both ends included. */
export interface Bounds {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface Component extends Bounds {
  /** Indices into the mask. */
  members: number[];
  width: number;
  height: number;
}

export interface Connectivity {
  /** How far to the side a neighbour may lie. With 2, a component goes on across the gap between two words. */
  reach?: number;
  /** Whether two neighbours belong together. With it, this is region growing (Adams and Bischof, 1994). */
  joins?(member: number, neighbour: number): boolean;
}

/** The 8-connected components of what is not zero, by flood fill (Rosenfeld and Pfaltz, 1966). */
export function labelComponents(mask: Uint8Array, width: number, { reach = 1, joins }: Connectivity = {}): Component[] {
  const [open, height] = [mask.slice(), mask.length / width];
  const components: Component[] = [];
  for (let start = 0; start < open.length; start++) {
    if (!open[start]) continue;
    open[start] = 0;
    const members = [start];
    for (const at of members) {
      const x = at % width;
      const y = (at - x) / width;
      const first = Math.max(0, x - reach);
      const last = Math.min(width - 1, x + reach);
      for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
        for (let next = row * width + first; next <= row * width + last; next++) {
          if (!open[next] || joins?.(at, next) === false) continue;
          members.push(next);
          open[next] = 0;
        }
      }
    }
    components.push(enclose(members, width));
  }
  return components;
}

/** Some members of a mask that is `width` wide, with their bounds. */
export function enclose(members: number[], width: number): Component {
  let [left, top, right, bottom] = [width, Number.POSITIVE_INFINITY, 0, 0];
  for (const at of members) {
    const x = at % width;
    const y = (at - x) / width;
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x);
    bottom = Math.max(bottom, y);
  }
  return { members, left, top, right, bottom, width: right - left + 1, height: bottom - top + 1 };
}
