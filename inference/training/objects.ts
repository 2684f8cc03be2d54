import { type Box, fitSize, type Picture, resize } from '../../capture/index.js';
import { InputError, seededRandom } from '../../common/index.js';
import { averagePrecision } from '../models/detector/average-precision.js';
import { overlapOf } from '../models/detector/boxes.js';
import { planesOf } from '../models/detector/planes.js';
import { CELL, SIDES } from '../models/object-grid.js';
import { FINDING_THRESHOLD, type ObjectModel } from '../models/trained-model.js';
import { Backbone } from './backbone.js';
import { type CellSample, judgeCell, priorsFor, sampleCells, type Target } from './cells.js';
import { type Example, lectureOf, loadExamples, pictureOf } from './examples.js';
import { trainHead } from './head.js';
import { boxesOf, type LabelledPicture, type LabelSet } from './labels/label-set.js';
import { labelsOf, split } from './split.js';
import {
  DEFAULT_SEED,
  type Measured,
  measureOthers,
  type Trained,
  type TrainingOptions,
  withCard,
} from './training.js';
import { factor, framed, relit } from './variations.js';

/** In shares of the picture's width and height. An ignored one counts neither for nor against a model. */
interface LabelledBox {
  label: string;
  box: Box;
  isIgnored: boolean;
}
type Labelled = Example<LabelledBox[]>;

const SOURCES = [
  { layer: 'stage_16' },
  { layer: 'pyramid_16' },
  { layer: 'stage_32', scale: 2 },
  { layer: 'pyramid_32', scale: 2 },
];
const LESSON = { hidden: 128, batch: 128, dropout: 0.1 };
const [STEPS, VARIED_PICTURES] = [2500, 600];
/** An object of usual size is shown this many cells across: enough to place it, and all within a cell's receptive field. */
const CELLS_ACROSS = 7;
const LONG_SIDES = [256, 320, 384, 448, 512, 640, 768];
/** As factors either way, and as a share of the picture. */
const FRAMING = { zoom: 1.35, stretch: 1.15, shift: 0.2 };
/** Low enough for the whole curve of precision over recall. */
const MEASURING_THRESHOLD = 0.05;

const scaled = ({ left, top, width, height }: Box, x: number, y: number): Box => ({
  left: left * x,
  top: top * y,
  width: width * x,
  height: height * y,
});

function thingsIn(picture: LabelledPicture, wanted?: readonly string[]) {
  const { width = 1, height = 1 } = picture.size ?? {};
  return picture.annotations
    .flatMap(({ ignore = false, ...annotation }) =>
      boxesOf({ ...picture, annotations: [annotation] }).map(({ label, box, by }) => ({
        by,
        thing: { label: label.trim().toLowerCase(), box: scaled(box, 1 / width, 1 / height), isIgnored: ignore },
      })),
    )
    .filter(({ thing: { label, box } }) => box.width > 0 && box.height > 0 && (wanted?.includes(label) ?? true));
}

/** Small objects need a larger picture, which costs time on the device. The label with the smallest ones decides. */
function longSideFor(examples: readonly Labelled[], labels: readonly string[]): number {
  const things = examples.flatMap(({ truth }) => truth);
  const usualSizes = labels.map((name) => {
    const sizes = things.filter(({ label }) => label === name).map(({ box }) => Math.sqrt(box.width * box.height));
    return sizes.sort((a, b) => a - b)[sizes.length >> 1];
  });
  const wanted = (CELLS_ACROSS * CELL) / Math.min(...usualSizes);
  return LONG_SIDES.find((side) => side >= wanted) ?? Math.max(...LONG_SIDES);
}

/** The picture as another camera in another light might have taken it, at the size that the network sees. */
function varied(picture: Picture, things: readonly LabelledBox[], longSide: number, random: () => number) {
  const frame = fitSize(picture, longSide);
  const [zoom, stretch] = [factor(FRAMING.zoom, random), factor(FRAMING.stretch, random)];
  const [width, height] = [frame.width * zoom * stretch, (frame.height * zoom) / stretch].map(Math.ceil);
  const offset = (side: number, seen: number): number =>
    Math.round((side - seen) * random() + FRAMING.shift * seen * (random() - 0.5));
  const window = { ...frame, left: offset(width, frame.width), top: offset(height, frame.height) };
  const isMirrored = random() < 0.5;
  const boxes = things.map((thing) => {
    const box = scaled(thing.box, width, height);
    const left = isMirrored ? frame.width - (box.left - window.left) - box.width : box.left - window.left;
    return { ...thing, box: { ...box, left, top: box.top - window.top } };
  });
  return { view: framed(relit(resize(picture, { width, height }), random), window, isMirrored), boxes };
}

async function measure(model: ObjectModel, examples: readonly Labelled[]): Promise<Measured> {
  const results = [];
  for (const example of examples) {
    const picture = await pictureOf(example);
    const things = example.truth.map((thing) => ({ ...thing, box: scaled(thing.box, picture.width, picture.height) }));
    const isExcused = (box: Box): boolean =>
      things.some((thing) => thing.isIgnored && overlapOf(thing.box, box) >= 0.5);
    const found = await model.find(picture, { threshold: MEASURING_THRESHOLD });
    results.push({
      things: things.filter(({ isIgnored }) => !isIgnored),
      found: found.filter(({ box }) => !isExcused(box)),
    });
  }
  const byLabel = [];
  for (const name of labelsOf(examples).sort()) {
    const pictures = results.map(({ things, found }) => ({
      truth: things.filter(({ label }) => label === name).map(({ box }) => box),
      found: found.filter(({ label }) => label === name),
    }));
    byLabel.push({
      label: name,
      count: pictures.flatMap(({ truth }) => truth).length,
      score: averagePrecision(pictures),
    });
  }
  const answers = results.map(({ found }) =>
    found.flatMap(({ label, score }) => (score >= FINDING_THRESHOLD ? [label] : [])).join(', '),
  );
  return {
    measure: 'AP50',
    score: byLabel.reduce((sum, { score }) => sum + score, 0) / byLabel.length,
    byLabel,
    answers,
  };
}

/** Learns to find boxes, or only those of `labels`. A picture without a box teaches that nothing is there. */
export async function trainObjects(
  { pictures }: Pick<LabelSet, 'pictures'>,
  options: TrainingOptions & { labels?: readonly string[] } = {},
): Promise<Trained> {
  const { seed = DEFAULT_SEED, effort = 1, against = [], onProgress, onSkip } = options;
  const wanted = options.labels?.map((label) => label.trim().toLowerCase());
  const describe = (picture: LabelledPicture) => {
    const things = thingsIn(picture, wanted);
    const labels = things.filter(({ thing }) => !thing.isIgnored).map(({ thing, by }) => ({ name: thing.label, by }));
    return { lecture: lectureOf(picture.file), truth: things.map(({ thing }) => thing), labels };
  };
  const examples = await loadExamples(pictures, describe, onSkip);
  const labels = labelsOf(examples).sort();
  const missing = wanted?.find((label) => !labels.includes(label));
  if (missing || labels.length === 0) {
    const kind = missing ? ` labelled "${missing}"` : '';
    throw new InputError(`No picture that could be opened has a box${kind}: label some, or check the paths`);
  }
  const parts = split(examples, { ...options, seed });
  const measureOnTest = (model: ObjectModel) => measure(model, parts.test);
  const others = await measureOthers(against, 'objects', measureOnTest);

  const random = seededRandom(seed);
  const longSide = longSideFor(parts.training, labels);
  const variations = (effort * VARIED_PICTURES) / parts.training.length;
  const backbone = new Backbone(SOURCES);
  const samples: CellSample[] = [];
  await backbone.use(async (network) => {
    for (const [at, example] of parts.training.entries()) {
      const picture = await pictureOf(example);
      for (let count = 0; count < variations; count++) {
        const { view, boxes } = varied(picture, example.truth, longSide, random);
        const targets = boxes.map((thing): Target => ({ ...thing, label: labels.indexOf(thing.label) }));
        const { features } = await network.run(await planesOf(view, view));
        // With very many pictures each gives fewer cells, which bounds the memory.
        samples.push(...sampleCells(features, view, targets, { random, share: Math.min(1, variations) }));
      }
      onProgress?.((at + 1) / parts.training.length / 2);
    }
  });
  const head = await trainHead(
    { ...LESSON, samples, judge: judgeCell, priors: priorsFor(labels.length), steps: Math.ceil(effort * STEPS) },
    { random, onProgress: (share) => onProgress?.((1 + share) / 2) },
  );
  return withCard({
    network: backbone.withHead(head, { scores: labels.length, sides: SIDES }),
    losses: head.losses,
    about: { task: 'objects', labels, input: { width: longSide, height: longSide }, filters: '', seed },
    parts,
    rivals: { others },
    measure: measureOnTest,
  });
}
