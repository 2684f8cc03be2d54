import {
  type Box,
  crop,
  decodePicture,
  dewarp,
  encodePng,
  mapProjects,
  type Project,
  readStillFile,
  resize,
  sizeText,
  type ViewMap,
} from '../../../capture/index.js';
import { InputError, writeAtomically } from '../../../common/index.js';

/** Both projects and the mirror are one map, so a still is resampled once where BilderSkript wrote four files. */
export function createPreparer(projects: Project[], width: number): (still: string, output: string) => Promise<void> {
  const maps = new Map<string, ViewMap>();
  return async (file, output) => {
    const still = { ...(await readStillFile(file)), name: file };
    const map = maps.get(sizeText(still)) ?? mapProjects(projects, { source: still, mirror: true });
    maps.set(sizeText(still), map);
    const [view] = await dewarp(still, [map]);
    await writeAtomically(output, await encodePng(resize(view, preparedSize(projects, width))));
  };
}

export function preparedSize(projects: Project[], width: number) {
  const view = projects[projects.length - 1].output.crop;
  return { width, height: Math.max(1, Math.round((view.height * width) / view.width)) };
}

/** As in ImageMagick, a crop that reaches over the edge is cut to the picture. */
export function checkCrop({ left, top }: Box, size: ReturnType<typeof preparedSize>): void {
  if (left < size.width && top < size.height) return;
  throw new InputError(
    `crop_spec begins outside the prepared picture of ${sizeText(size)}: correct it or resize_width`,
  );
}

export async function writeCrop(prepared: string, box: Box, output: string): Promise<void> {
  await writeAtomically(output, await encodePng(crop(await decodePicture(prepared), box)));
}
