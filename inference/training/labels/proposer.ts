import { decodePicture, readStillFile } from '../../../capture/index.js';
import { boardStateOf } from '../../boards/reader.js';
import { type Detectors, openDetectors } from '../../models/detectors.js';
import { FINDING_THRESHOLD, type ObjectModel, openTrainedModel, type StateModel } from '../../models/trained-model.js';
import { surveyRoom } from '../../room/survey/survey.js';
import { BOARD_STATES } from '../../scenes/composition.js';
import { type Annotation, boundsOf, cornersOf, type LabelledPicture } from './label-set.js';

type Guess = Partial<Pick<LabelledPicture, 'labels' | 'annotations'>> & { doubt?: number };

export interface Proposer {
  /** `doubt` runs from 0 to 1, and only a trained model has any. */
  propose(path: string): Promise<{ picture: LabelledPicture; doubt?: number }>;
  close(): Promise<void>;
}

/** Finds that score less than this are not worth a doubt. */
const FAINTEST_FIND = 0.1;
/** Where a model finds nothing at all, there is nothing or it is blind: as likely the one as the other. */
const DOUBT_OF_NOTHING = 0.5;

const boxed = (label: string, points: Annotation['points'], confidence?: number): Annotation => ({
  shape: 'bbox',
  points: cornersOf(boundsOf(points)),
  labels: [label],
  by: 'model',
  confidence,
});

async function classified(model: StateModel, path: string): Promise<Guess> {
  const { label, score, scores } = await model.classify(await decodePicture(path));
  const [, second = 0] = Object.values(scores).sort((a, b) => b - a);
  return { labels: [{ name: label, by: 'model', confidence: score }], doubt: 1 - (score - second) };
}

async function searched(model: ObjectModel, path: string): Promise<Guess> {
  const found = await model.find(await decodePicture(path), { threshold: FAINTEST_FIND });
  const doubts = found.map(({ score }) => Math.min(score / FINDING_THRESHOLD, (1 - score) / (1 - FINDING_THRESHOLD)));
  return {
    annotations: found
      .filter(({ score }) => score >= FINDING_THRESHOLD)
      .map(({ label, box, score }) => boxed(label, cornersOf(box), score)),
    doubt: found.length > 0 ? Math.max(...doubts) : DOUBT_OF_NOTHING,
  };
}

/** What a device would see without a trained model, as far as the labels ask for it. */
async function untrained(
  { detector, text }: Detectors,
  path: string,
  wants: (name: string) => boolean,
): Promise<Guess> {
  const [annotations, labels]: [Annotation[], LabelledPicture['labels']] = [[], []];
  if (wants('board') || wants('screen')) {
    const { surfaces } = await surveyRoom([await readStillFile(path)], { detector, text, mirror: false });
    annotations.push(...surfaces.map(({ kind, corners }) => boxed(kind, [...corners])));
  }
  if (wants('person') || BOARD_STATES.some(wants)) {
    const picture = await decodePicture(path);
    const people = await detector.people(picture);
    annotations.push(...people.map(({ box, score }) => boxed('person', cornersOf(box), score)));
    const boxes = people.map(({ box }) => box);
    if (BOARD_STATES.some(wants)) labels.push({ name: boardStateOf(picture, boxes).state, by: 'model' });
  }
  return { annotations, labels };
}

/** Proposes those of `labels` that a trained model knows, or without one, that Tafelbild knows by itself. */
export async function openProposer({ model: file, labels }: { model?: string; labels: string[] }): Promise<Proposer> {
  // Models spell their labels in lower case.
  const spelt = new Map(labels.map((name) => [name.toLowerCase(), name]));
  const model = file ? await openTrainedModel(file) : await openDetectors();
  function guess(path: string): Promise<Guess> {
    if (!('task' in model)) return untrained(model, path, (name) => spelt.has(name));
    return model.task === 'state' ? classified(model, path) : searched(model, path);
  }
  return {
    async propose(path) {
      const { annotations = [], labels = [], doubt } = await guess(path);
      const picture: LabelledPicture = {
        file: path,
        path,
        unit: 'pixels',
        labels: labels.flatMap((label) => {
          const name = spelt.get(label.name);
          return name ? { ...label, name } : [];
        }),
        annotations: annotations.flatMap((annotation) => {
          const name = spelt.get(annotation.labels[0]);
          return name ? { ...annotation, labels: [name] } : [];
        }),
      };
      return { picture, doubt };
    },
    close: () => model.close(),
  };
}
