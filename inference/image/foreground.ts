import type { Grid } from './grid.js';
import { type Mask, unite } from './mask.js';

/** What stands between the camera and a surface. */
export interface Foreground {
  /** Not the surface. */
  hidden: Mask;
  /** Looks like the surface, but so near to somebody that it could be a shirt, a finger or a shadow. */
  doubtful: Mask;
}

/** What a surface's background model, and the detector, make of one view. */
export interface ForegroundSigns {
  /** Cells that do not fit the background. */
  foreign: Mask;
  /** Those of them that belong to somebody. */
  bodies: Mask;
  /** Where somebody may be, though nothing shows. */
  boxed?: Mask;
}

/** In cells. */
export interface Margins {
  /** Gaps in an outline that are filled. */
  gaps: number;
  /** How far fingers, a pen or a shadow stick out of it. */
  nearness: number;
}

/** In cells: an outline's blurred edge. */
const FRINGE = 1;

/** The last step of background subtraction (Toyama et al., "Wallflower", 1999): from single cells to whole regions. */
export function maskForeground(grid: Grid, signs: ForegroundSigns, { gaps, nearness }: Margins): Foreground {
  const { foreign, bodies, boxed = grid.none() } = signs;
  return {
    hidden: grid.dilate(grid.close(foreign, gaps), FRINGE),
    // A body goes on down to the floor, whatever it wears.
    doubtful: grid.dilate(unite(grid.extendDown(bodies), boxed), nearness),
  };
}
