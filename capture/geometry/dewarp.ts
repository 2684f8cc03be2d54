import { withKernels } from '../kernels.js';
import type { Box, Picture } from '../picture.js';
import { within } from '../pixels.js';
import type { Still } from '../still.js';
import { blockLevelsIn, type Decoded, decodeRegion } from './region.js';
import { PATCH_LENGTH, type ViewMap } from './view-map.js';

/**
 * What a map reads of the still: its region and one coarse pixel around it. The box is cut along the coarsest pixels,
 * so that they lie in the same place whatever else was decoded.
 */
function measureReach({ region, halvings }: ViewMap): Box {
  const span = 2 ** halvings.max;
  const [left, top] = [region.left, region.top].map((edge) => (Math.floor(edge / span) - 1) * span);
  const [right, bottom] = [region.left + region.width, region.top + region.height].map(
    (edge) => (Math.ceil(edge / span) + 1) * span,
  );
  return { left, top, width: right - left, height: bottom - top };
}

function regionFor(still: Still, maps: readonly ViewMap[]): Box {
  const boxes = maps.map(measureReach);
  const left = Math.min(...boxes.map((box) => box.left));
  const top = Math.min(...boxes.map((box) => box.top));
  const width = Math.max(...boxes.map((box) => box.left + box.width)) - left;
  const height = Math.max(...boxes.map((box) => box.top + box.height)) - top;
  return within(still, { left, top, width, height });
}

/** Decodes only the region that the maps need, at the scale that they need. Throws an InputError for a damaged still. */
export const decodeFor = (still: Still, maps: readonly ViewMap[]): Promise<Decoded> =>
  decodeRegion(still, regionFor(still, maps), Math.min(...maps.map((map) => map.halvings.min)));

/**
 * A coarse print of what the maps see, to compare with another still's: the brightness of each block of a JPEG. It
 * falls out of cutting the region, which a later decode needs anyway. Undefined for a still that is not cut.
 */
export const blockLevelsFor = (still: Still, maps: readonly ViewMap[]): Promise<Uint8Array | undefined> =>
  blockLevelsIn(still, regionFor(still, maps));

/** Samples a view bilinearly. Where it is much smaller than the still, it is sampled from a halved copy. */
export function remap({ picture, region, halvings }: Decoded, map: ViewMap): Picture {
  const reach = measureReach(map);
  const span = 2 ** halvings;
  const part = within(picture, {
    left: (reach.left - region.left) / span,
    top: (reach.top - region.top) / span,
    width: reach.width / span,
    height: reach.height / span,
  });
  const origin = [region.left + part.left * span, region.top + part.top * span];

  return withKernels((kernels, workspace) => {
    const patches = [workspace.put(map.patches), map.patches.length / PATCH_LENGTH];
    const view = workspace.zeros(map.width * map.height * 3);
    let { width, height } = part;
    // The kernel reads one row more, and gives it no weight.
    const source = workspace.reserve(width * (height + 1) * 3);
    const rows = workspace.bytesAt(source, width * height * 3);
    for (let y = 0; y < height; y++) {
      const start = ((part.top + y) * picture.width + part.left) * 3;
      rows.set(picture.data.subarray(start, start + width * 3), y * width * 3);
    }

    for (let level = halvings, fewest = 0; ; fewest = ++level) {
      const isLast = level >= map.halvings.max || width < 2 || height < 2;
      const most = isLast ? map.halvings.max : level;
      kernels.remap(
        ...patches,
        fewest,
        most,
        source,
        width,
        height,
        ...origin,
        2 ** level,
        view,
        map.width,
        map.height,
      );
      if (isLast) break;
      kernels.halve(source, width, height);
      width >>= 1;
      height >>= 1;
    }
    return {
      width: map.width,
      height: map.height,
      channels: 3,
      data: workspace.take(view, map.width * map.height * 3),
    };
  });
}

export async function dewarp(still: Still, maps: readonly ViewMap[]): Promise<Picture[]> {
  if (maps.length === 0) return [];
  const decoded = await decodeFor(still, maps);
  return maps.map((map) => remap(decoded, map));
}
