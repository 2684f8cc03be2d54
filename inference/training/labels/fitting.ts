import type { Feature, Format, Losses } from './format.js';
import { type Annotation, boundsOf, cornersOf, inUnit, type LabelSet, UNNAMED } from './label-set.js';

/** The part of a set that a format holds, in the unit that it needs. Whatever has to go is counted. */
export function fitted(set: LabelSet, format: Format, losses: Losses): LabelSet {
  const loses = (feature: Feature, count: number | boolean | undefined, what = `${feature} left out`): boolean => {
    if (!count || format.holds.includes(feature)) return false;
    losses.add(what, Number(count));
    return true;
  };

  const fit = (original: Annotation): Annotation[] => {
    const { shape, points, labels } = original;
    if (loses('points and lines', shape === 'point' || shape === 'line')) return [];
    if (loses('boxes', true, 'boxes and polygons left out')) return [];
    const annotation = { ...original };
    if (loses('polygons', shape === 'polygon', 'polygons turned into their boxes')) {
      annotation.shape = 'bbox';
      annotation.points = cornersOf(boundsOf(points));
    }
    if (loses('outlines', original.outlines?.length, 'outlines inside boxes left out')) annotation.outlines = undefined;
    if (loses('landmarks', original.landmarks?.length)) annotation.landmarks = undefined;
    if (loses('ignore marks', original.ignore)) annotation.ignore = undefined;
    if (loses('unnamed shapes', labels.length === 0, `shapes without a label named "${UNNAMED}"`)) {
      annotation.labels = [UNNAMED];
    }
    if (loses('several labels', labels.length > 1, 'shapes that keep only their first label')) {
      annotation.labels = [labels[0]];
    }
    return [annotation];
  };

  const pictures = set.pictures
    // Without its mark, junk would pass for a good picture of nothing.
    .filter((picture) => !loses('junk marks', picture.junk, 'junk pictures left out'))
    .map((picture) => ({
      ...picture,
      labels: loses('picture labels', picture.labels.length) ? [] : picture.labels,
      annotations: picture.annotations.flatMap(fit),
    }))
    .map((picture) => (format.unit ? inUnit(picture, format.unit) : picture));
  return { ...set, pictures };
}
