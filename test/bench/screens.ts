import { readStillFile } from '../../capture/index.js';
import { objectsIn, openDetectors } from '../../inference/index.js';
import { hallScreens } from './hall-screens.js';
import { need } from './needs.js';
import { measureOverlap } from './survey/polygons.js';
import { printFigures, printTable } from './tables.js';
import { mean } from './timing.js';

const LEAST_OVERLAP = 0.8;

/** What `detect` finds of the screens in single stills of real halls. Its weights were fitted on them: `survey` leaves each hall out. */
export async function run(): Promise<void> {
  need('shared');
  const detectors = await openDetectors();
  const stills: { lecture: string; labelled: number; reported: number; hits: number[] }[] = [];
  for (const { file, path = file, annotations } of hallScreens()) {
    const still = await readStillFile(path);
    const screens = (await objectsIn(still, detectors)).objects.filter(({ label }) => label === 'screen');
    const overlaps = annotations.map(({ points }) =>
      Math.max(0, ...screens.map(({ corners }) => measureOverlap([corners], points, still))),
    );
    const hits = overlaps.filter((overlap) => overlap >= LEAST_OVERLAP);
    stills.push({ lecture: file.split('/')[0], labelled: annotations.length, reported: screens.length, hits });
  }
  await detectors.close();

  const totalOf = (some: typeof stills) => ({
    labelled: some.reduce((sum, { labelled }) => sum + labelled, 0),
    reported: some.reduce((sum, { reported }) => sum + reported, 0),
    hits: some.flatMap(({ hits }) => hits),
  });
  const rows = [...new Set(stills.map(({ lecture }) => lecture))].map((name) => {
    const { labelled, reported, hits } = totalOf(stills.filter(({ lecture }) => lecture === name));
    return [name, labelled, reported, hits.length, mean(hits)];
  });
  printTable('Screens in single stills of data/halls', [
    ['lecture', 'labelled', 'reported', 'right', 'mean IoU'],
    ...rows,
  ]);
  const { labelled, reported, hits } = totalOf(stills);
  printFigures(`All ${stills.length} stills, at IoU ${LEAST_OVERLAP}`, [
    { name: 'screens found', value: hits.length / labelled, unit: '%', atLeast: 0.9 },
    { name: 'precision', value: hits.length / reported, unit: '%', atLeast: 0.9 },
    { name: 'mean IoU of those found', value: mean(hits) },
  ]);
}
