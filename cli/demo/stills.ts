import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { hallFacets } from './hall.js';
import { boardFacet, lecturerFacet, screenFacet } from './props.js';
import { type DemoCamera, Renderer } from './renderer.js';
import type { Moment } from './script.js';

const START = Date.UTC(2026, 9, 19, 9, 45);

/** As a camera names it: `IMG_20261019_094500.jpg`. */
function nameAt(seconds: number): string {
  const time = new Date(START + seconds * 1000).toISOString();
  return `IMG_${time.slice(0, 19).replace(/[-:]/g, '').replace('T', '_')}.jpg`;
}

/** Photographs each moment into the folder, and gives the files. They say nothing about the lens or the hall. */
export async function writeStills(
  folder: string,
  lecture: { camera: DemoCamera; moments: readonly Moment[]; interval: number },
  onStill?: (count: number) => void,
): Promise<string[]> {
  const { camera, moments, interval } = lecture;
  await mkdir(folder, { recursive: true });
  const renderer = new Renderer(camera);
  for (const facet of hallFacets()) await renderer.draw(facet);
  const withoutLecturer = renderer.pixels.slice();
  const files: string[] = [];
  for (const [index, moment] of moments.entries()) {
    const before: Moment | undefined = moments[index - 1];
    renderer.pixels.set(withoutLecturer);
    if (moment.writing !== before?.writing) await renderer.draw(boardFacet(moment));
    if (!before || moment.slide !== before.slide) await renderer.draw(screenFacet(moment));
    withoutLecturer.set(renderer.pixels);
    await renderer.draw(lecturerFacet(moment));
    const file = join(folder, nameAt(index * interval));
    await sharp(renderer.pixels, { raw: { width: camera.width, height: camera.height, channels: 3 } })
      .jpeg({ quality: 90, optimiseCoding: false })
      .toFile(file);
    files.push(file);
    onStill?.(files.length);
  }
  return files;
}
