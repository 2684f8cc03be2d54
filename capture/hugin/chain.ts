import { InputError } from '../../common/index.js';
import { type Locate, mapBy, type ViewMap } from '../geometry/view-map.js';
import { type Size, sizeText } from '../picture.js';
import { buildProjector, type RankedPoint } from './image.js';
import type { Project } from './project.js';

/** How far two shapes may differ and be the same but for rounding. */
const SAME_SHAPE = 0.01;

/** The pictures that the input stands for: all of the project's side by side if it has that shape, or the first. */
function picturesIn({ file, images }: Project, input: Size, inputName: string): string[] {
  const names = [...new Set(images.map(({ picture }) => picture))];
  const shapes = input.width / input.height / (images[0].width / images[0].height);
  const count = [1, names.length].find((count) => Math.abs(shapes / count - 1) <= SAME_SHAPE);
  if (count) return names.slice(0, count);
  throw new InputError(
    `${file} was made for pictures of ${sizeText(images[0])}, but ${inputName} has ${sizeText(input)}: ` +
      'use projects made for this shape, in their order',
  );
}

/** From a point of the project's cropped output to one of its input, which may have been enlarged or reduced. */
function buildLocator(project: Project, input: Size, inputName: string): Locate {
  const { projection, focal, crop, width, height } = project.output;
  const pictures = picturesIn(project, input, inputName);
  const pictureWidth = input.width / pictures.length;
  const lenses = project.images
    .filter(({ picture }) => pictures.includes(picture))
    .map((image) => ({
      toImage: buildProjector(image),
      left: pictures.indexOf(image.picture) * pictureWidth,
      across: pictureWidth / image.width,
      down: input.height / image.height,
    }));

  return ([x, y]) => {
    const direction = projection.toDirection([
      (crop.left + x - width / 2) / focal,
      (crop.top + y - height / 2) / focal,
    ]);
    if (!direction) return undefined;
    let best: RankedPoint | undefined;
    for (const { toImage, left, across, down } of lenses) {
      const found = toImage(direction);
      if (!found || (best && best.rank >= found.rank)) continue;
      best = { point: [left + found.point[0] * across, found.point[1] * down], rank: found.rank };
    }
    return best?.point;
  };
}

export interface ChainOptions {
  /** The still. It may be larger or smaller than the first project's input. */
  source: Size & { name?: string };
  /** Swaps the view's left and right. */
  mirror?: boolean;
}

/** The view that the projects make one after the other, and the way from it back to the still. */
export function chainProjects(
  projects: readonly Project[],
  { source, mirror }: ChainOptions,
): Size & { locate: Locate } {
  const steps = projects.map((project, i) =>
    i === 0
      ? buildLocator(project, source, source.name ?? 'the still')
      : buildLocator(project, projects[i - 1].output.crop, `the output of ${projects[i - 1].file}`),
  );
  const { width, height } = projects[projects.length - 1].output.crop;
  const locate: Locate = ([x, y]) =>
    steps.reduceRight<ReturnType<Locate>>((point, step) => point && step(point), [mirror ? width - x : x, y]);
  return { width, height, locate };
}

/** One map for one or more projects in a row, so that the still is resampled only once. */
export function mapProjects(projects: readonly Project[], options: ChainOptions): ViewMap {
  const { locate, ...size } = chainProjects(projects, options);
  return mapBy(locate, { size, source: options.source });
}
