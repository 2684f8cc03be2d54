import { type Convolution, type Range, rangeOf } from '../models/onnx/layers.js';
import { addToRows, type Matrix, matrix, openProducts, type Products, rowOf, stacked, sumOfRows } from './matrices.js';

export interface Sample {
  features: Float32Array;
}

/** What a head is to learn. */
export interface Objective<Kind extends Sample> {
  samples: readonly Kind[];
  /** Given the head's answer for a sample, writes the loss's slope for each output, and returns the loss. */
  judge(sample: Kind, answer: Float32Array, slopes: Float32Array): number;
  /** What each output says before training. */
  priors: Float32Array;
  hidden: number;
  steps: number;
  batch: number;
  /** The share of the features that each sample is shown without, so that the head cannot lean on a few. */
  dropout: number;
}

/** Two dense layers, as convolutions of one pixel, with what their results range over. */
export interface Head {
  inputRange: Range;
  hidden: Convolution;
  hiddenRange: Range;
  output: Convolution;
  /** For each output. */
  outputRanges: Range[];
  /** The mean loss in each of a few dozen stretches of the training. */
  losses: number[];
}

export const LEAK = 0.1;
/** AdamW's usual settings. The rate falls to zero along a cosine. */
const ADAM = { rate: 2e-3, momentum: 0.9, memory: 0.99, epsilon: 1e-8, decay: 0.05 };
const WARM_UP_STEPS = 50;
const LOSSES_KEPT = 40;
/** Enough to measure means and ranges. */
const MEASURED_SAMPLES = 4096;
/** A feature that barely varies is not scaled up past this share of the others, or int8 rounding would drown it. */
const MIN_SPREAD = 0.5;

/** Numbers that are learnt, with Adam's running means of their slopes. */
class Parameters {
  private readonly mean: Float32Array;
  private readonly power: Float32Array;

  constructor(readonly values: Float32Array) {
    [this.mean, this.power] = [new Float32Array(values.length), new Float32Array(values.length)];
  }

  descend(slopes: Float32Array, rate: number): void {
    const { values, mean, power } = this;
    for (let at = 0; at < values.length; at++) {
      mean[at] += (1 - ADAM.momentum) * (slopes[at] - mean[at]);
      power[at] += (1 - ADAM.memory) * (slopes[at] * slopes[at] - power[at]);
      values[at] -= rate * (mean[at] / (Math.sqrt(power[at]) + ADAM.epsilon) + ADAM.decay * values[at]);
    }
  }
}

class Dense {
  /** A row for each output. */
  readonly weights: Matrix;
  private readonly learnt: { weights: Parameters; bias: Parameters };

  constructor(
    inputs: number,
    readonly bias: Float32Array,
    random: () => number,
    private readonly products: Products,
  ) {
    this.weights = matrix(bias.length, inputs);
    this.weights.data.set(this.weights.data.map(() => (2 * random() - 1) / Math.sqrt(inputs)));
    this.learnt = { weights: new Parameters(this.weights.data), bias: new Parameters(bias) };
  }

  async forward(input: Matrix): Promise<Matrix> {
    const result = await this.products.timesTransposed(input, this.weights);
    addToRows(result, this.bias);
    return result;
  }

  async learn(input: Matrix, slopes: Matrix, rate: number): Promise<void> {
    this.learnt.weights.descend((await this.products.transposedTimes(slopes, input)).data, rate);
    this.learnt.bias.descend(sumOfRows(slopes), rate);
  }

  convolution(): Convolution {
    return { op: 'Conv', kernel: 1, stride: 1, weights: this.weights.data, bias: this.bias };
  }
}

/** Centres and scales each feature. The first layer takes this over afterwards, so the model needs no such step. */
class Standardiser {
  private readonly means: Float32Array;
  private readonly gains: Float32Array;

  constructor(features: Matrix) {
    const { rows, columns, data } = features;
    this.means = sumOfRows(features).map((sum) => sum / rows);
    const squares = data.map((value, at) => (value - this.means[at % columns]) ** 2);
    const variances = sumOfRows({ ...features, data: squares }).map((sum) => sum / rows);
    const least = (MIN_SPREAD ** 2 * variances.reduce((sum, variance) => sum + variance)) / columns;
    this.gains = variances.map((variance) => 1 / Math.sqrt(variance + least + ADAM.epsilon));
  }

  apply(samples: readonly Sample[], keeps: () => number = () => 1): Matrix {
    const { means, gains } = this;
    const result = matrix(samples.length, means.length);
    for (const [index, { features }] of samples.entries()) {
      const row = rowOf(result, index);
      for (let at = 0; at < row.length; at++) row[at] = (features[at] - means[at]) * gains[at] * keeps();
    }
    return result;
  }

  foldInto(layer: Convolution): Convolution {
    const { means, gains } = this;
    const weights = layer.weights.map((weight, at) => weight * gains[at % gains.length]);
    const shift = (output: number) =>
      means.reduce((sum, mean, at) => sum + mean * weights[output * means.length + at], 0);
    return { ...layer, weights, bias: layer.bias.map((bias, output) => bias - shift(output)) };
  }
}

/** LeakyRelu of `values`, or its slope there applied to `through`. */
function leaked(values: Matrix, through = values): Matrix {
  const result = matrix(values.rows, values.columns);
  for (let at = 0; at < result.data.length; at++) result.data[at] = through.data[at] * (values.data[at] > 0 ? 1 : LEAK);
  return result;
}

const columnOf = ({ rows, columns, data }: Matrix, column: number): Float32Array =>
  Float32Array.from({ length: rows }, (_, row) => data[row * columns + column]);

/** Everything random comes from `random`, and one thread does the sums, so a seed decides every weight. */
export async function trainHead<Kind extends Sample>(
  objective: Objective<Kind>,
  { random, onProgress }: { random: () => number; onProgress?: (share: number) => void },
): Promise<Head> {
  const { samples, steps, batch, dropout } = objective;
  const draw = (count: number): Kind[] =>
    Array.from({ length: count }, () => samples[Math.floor(random() * samples.length)]);
  const measured = samples.length > MEASURED_SAMPLES ? draw(MEASURED_SAMPLES) : samples;
  const measuredFeatures = stacked(measured.map(({ features }) => features));
  const standardiser = new Standardiser(measuredFeatures);
  const keeps = dropout > 0 ? (): number => (random() < dropout ? 0 : 1 / (1 - dropout)) : undefined;
  const products = await openProducts();
  try {
    const first = new Dense(samples[0].features.length, new Float32Array(objective.hidden), random, products);
    const second = new Dense(objective.hidden, objective.priors.slice(), random, products);
    const losses = Array<number>(Math.min(steps, LOSSES_KEPT)).fill(0);

    for (let step = 0; step < steps; step++) {
      const drawn = draw(batch);
      const input = standardiser.apply(drawn, keeps);
      const sums = await first.forward(input);
      const hidden = leaked(sums);
      const answers = await second.forward(hidden);
      const slopes = matrix(batch, answers.columns);
      const loss = drawn.reduce(
        (sum, sample, at) => sum + objective.judge(sample, rowOf(answers, at), rowOf(slopes, at)),
        0,
      );
      losses[Math.floor((losses.length * step) / steps)] += (loss * losses.length) / (batch * steps);

      const rate = (ADAM.rate * Math.min(1, (step + 1) / WARM_UP_STEPS) * (1 + Math.cos((Math.PI * step) / steps))) / 2;
      const hiddenSlopes = leaked(sums, await products.times(slopes, second.weights));
      await second.learn(hidden, slopes, rate);
      await first.learn(input, hiddenSlopes, rate);
      onProgress?.((step + 1) / steps);
    }

    const sums = await first.forward(standardiser.apply(measured));
    const answers = await second.forward(leaked(sums));
    return {
      inputRange: rangeOf(measuredFeatures.data),
      hidden: standardiser.foldInto(first.convolution()),
      hiddenRange: rangeOf(sums.data),
      output: second.convolution(),
      outputRanges: Array.from(objective.priors, (_, output) => rangeOf(columnOf(answers, output))),
      losses,
    };
  } finally {
    await products.close();
  }
}
