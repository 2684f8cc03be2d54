interface Step {
  runs: readonly number[];
}

/** The cells of some steps as an SVG path, in which a cell is one unit. */
export function outlineSteps(steps: readonly Step[], columns: number): string {
  let path = '';
  for (const { runs } of steps) {
    for (let i = 0; i + 1 < runs.length; i += 2) {
      path += `M${runs[i] % columns} ${Math.floor(runs[i] / columns)}h${runs[i + 1]}v1h-${runs[i + 1]}z`;
    }
  }
  return path;
}
