import { withKernels } from '../kernels.js';
import type { Box, Picture } from '../picture.js';
import { within } from '../pixels.js';
import type { Still } from '../still.js';
import { chooseHalvings, type Decoded, type Region, RegionDecoder } from './region.js';
import { PATCH_LENGTH, splitMap, type ViewMap } from './view-map.js';

/** More of a still than this is decoded in strips. Each pixel takes six bytes, and the kernels never give theirs back. */
const MOST_PIXELS = 2_500_000;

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

/** What has to be decoded for the maps, at the scale that they need. */
export function regionFor(still: Still, maps: readonly ViewMap[]): Region {
  const boxes = maps.map(measureReach);
  const left = Math.min(...boxes.map((box) => box.left));
  const top = Math.min(...boxes.map((box) => box.top));
  const width = Math.max(...boxes.map((box) => box.left + box.width)) - left;
  const height = Math.max(...boxes.map((box) => box.top + box.height)) - top;
  const halvings = chooseHalvings(still, Math.min(...maps.map((map) => map.halvings.min)));
  return { region: within(still, { left, top, width, height }), halvings };
}

/** Throws an InputError for a damaged still. */
export const decodeFor = (still: Still, maps: readonly ViewMap[]): Promise<Decoded> =>
  new RegionDecoder(still).decode(regionFor(still, maps));

/** Samples a view bilinearly. Where it is much smaller than the still, it is sampled from a halved copy. `begun` has the rest of a map that was split. */
export function remap({ picture, region, halvings }: Decoded, map: ViewMap, begun?: Picture): Picture {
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
    const length = map.width * map.height * 3;
    const view = begun ? workspace.put(begun.data) : workspace.zeros(length);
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
    begun?.data.set(workspace.bytesAt(view, length));
    return begun ?? { width: map.width, height: map.height, channels: 3, data: workspace.take(view, length) };
  });
}

/** Throws an InputError for a damaged still. */
export async function dewarp(still: Still, maps: readonly ViewMap[]): Promise<Picture[]> {
  if (maps.length === 0) return [];
  const { region, halvings } = regionFor(still, maps);
  const count = Math.ceil((region.width * region.height) / 4 ** halvings / MOST_PIXELS);
  const findStrip = (x: number): number =>
    Math.max(0, Math.min(count - 1, Math.floor((count * (x - region.left)) / region.width)));
  const split = maps.map((map) => splitMap(map, count, findStrip));
  const views = maps.map(
    ({ width, height }): Picture => ({ width, height, channels: 3, data: new Uint8Array(3 * width * height) }),
  );
  for (let strip = 0; strip < count; strip++) {
    const parts = split
      .map((own, i) => ({ map: own[strip], view: views[i] }))
      .filter(({ map }) => map.patches.length > 0);
    if (parts.length === 0) continue;
    const wanted = regionFor(
      still,
      parts.map(({ map }) => map),
    );
    const decoded = await new RegionDecoder(still).decode({ ...wanted, halvings });
    for (const { map, view } of parts) remap(decoded, map, view);
  }
  return views;
}
