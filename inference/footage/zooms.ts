import { count, intersect } from '../image/mask.js';
import type { CleanViews } from './clean-view.js';
import type { Frame } from './frames.js';
import { comparePrints, PRINT_SIDE, type Print, preparePrint } from './repeats.js';

/** Less than this is a slide whose layout has changed a little. */
const LEAST_ZOOM = 1.04;
/** The share of a close-up's ink that the whole slide may lack: what its edge cuts through. */
const MOST_NEW = 0.04;
/** A zoom moves at least this share of the ink. */
const MOVED = 0.4;

/** The frames in which an editor has zoomed in on the slide before. They show nothing that it does not. */
export async function findZooms(frames: readonly Frame[], views: Map<Frame, CleanViews>): Promise<Set<Frame>> {
  const zooms = new Set<Frame>();
  let whole: { frame: Frame; clean: CleanViews; print?: Print } | undefined;
  for (const [at, frame] of frames.entries()) {
    const [before, clean] = [frames[at - 1], views.get(frame)];
    if (!clean) continue;
    const clear = clean.findClearCells([frame]);
    const changed = count(intersect(frame.changed, clear));
    const isZoomed = zooms.has(before);
    if (whole && isZoomed && changed === 0) zooms.add(frame);
    else if (whole && (isZoomed || changed > MOVED * count(intersect(before.inked, clear)))) {
      whole.print ??= preparePrint(await whole.clean.sketch(whole.frame, PRINT_SIDE));
      const print = preparePrint(await clean.sketch(frame, PRINT_SIDE));
      const zoom = comparePrints(whole.print, print, LEAST_ZOOM);
      if (zoom && zoom.missing[1] <= MOST_NEW) zooms.add(frame);
      else whole = { frame, clean, print };
    } else if (!whole || changed > 0) whole = { frame, clean };
  }
  return zooms;
}
