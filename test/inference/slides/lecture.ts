import { type Box, crop, type Picture, resize, toGrey } from '../../../capture/index.js';
import type { Draft } from '../../../inference/scenes/scene.js';
import { SlideTracker } from '../../../inference/slides/slide-tracker.js';
import { type Conditions, type Drawing, drawn, HEIGHT, projected, WIDTH } from '../../support/slides.js';

export interface Sight {
  view: Picture;
  people?: Box[];
}

/** The same drawings in `count` stills, each with its own noise. */
export function held(count: number, drawings: Drawing | Drawing[], conditions: Conditions = {}): Sight[] {
  const picture = drawn(...[drawings].flat());
  return Array.from({ length: count }, (_, i) => ({ view: projected(picture, { ...conditions, seed: i + 1 }) }));
}

/** The scenes that come of these stills, each with its last page. Each list is what one screen shows. */
export function scenesOf(screens: Sight[][], { interval = 2, tracker = new SlideTracker(), start = 0 } = {}) {
  const scenes = new Map<string, Required<Draft>>();
  const take = (drafts: Draft[]) => {
    for (const draft of drafts) scenes.set(draft.id, { ...scenes.get(draft.id), ...draft });
  };
  for (const index of screens[0].keys()) {
    const views = screens.map((sights, screen) => ({
      name: `screen-${screen}`,
      kind: 'screen' as const,
      people: [],
      ...sights[index],
    }));
    take(tracker.update({ still: `${index}.jpg`, seconds: start + interval * index, surfaces: views }).drafts);
  }
  take(tracker.finish());
  return [...scenes.values()];
}

export const scenesOn = (...sights: Sight[][]) => scenesOf([sights.flat()]);

const partOf = (page: Picture, box: Box) => crop(resize(page, { width: WIDTH, height: HEIGHT }), box);

export function levelsIn(page: Picture, box: Box = { left: 0, top: 0, width: WIDTH, height: HEIGHT }) {
  const levels = toGrey(partOf(page, box)).data.toSorted();
  const at = (share: number) => levels[Math.floor(share * levels.length)];
  return { darkest: at(0.01), usual: at(0.5), lightest: at(0.99) };
}

export const colourIn = (page: Picture, box: Box) => [...resize(partOf(page, box), { width: 1, height: 1 }).data];

/** The correlation of a page with a drawing, in a box or all over. */
export function correlation(
  page: Picture,
  drawing: Drawing,
  box: Box = { left: 0, top: 0, width: WIDTH, height: HEIGHT },
) {
  const [a, b] = [page, drawn(drawing)].map((picture) => {
    const levels = Array.from(toGrey(partOf(picture, box)).data);
    const mean = levels.reduce((sum, level) => sum + level) / levels.length;
    return levels.map((level) => level - mean);
  });
  const dot = (p: number[], q: number[]) => p.reduce((sum, value, i) => sum + value * q[i], 0);
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b) + 1);
}
