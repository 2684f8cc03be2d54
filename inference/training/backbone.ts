import { readFileSync } from 'node:fs';
import { DETECTOR_FILE } from '../models/detector/detector.js';
import { type Network, openNetwork } from '../models/detector/network.js';
import { Graph } from '../models/onnx/graph.js';
import type { Convolution, Range } from '../models/onnx/layers.js';
import { type Head, LEAK } from './head.js';

/** A layer of the detector, and the factor that brings it to the size of the others. */
export interface Source {
  layer: string;
  scale?: number;
}

const FEATURES = 'features';
/** New pictures reach a little past what the samples did. */
const HEADROOM = 1.1;

const spanning = (ranges: readonly Range[], factor = 1): Range => [
  factor * Math.min(...ranges.map(([min]) => min)),
  factor * Math.max(...ranges.map(([, max]) => max)),
];

/**
 * The int8 detector, frozen, with some of its layers joined to one block of features. A head learns from exactly
 * the numbers that it will be given in use.
 */
export class Backbone {
  private readonly graph = Graph.decode(readFileSync(DETECTOR_FILE));

  constructor(sources: readonly Source[]) {
    const inputs = sources.map(({ layer, scale }) => {
      if (!scale) return layer;
      this.graph.add({ op: 'Resize', name: `${layer}.resized`, inputs: [layer], scale }, this.graph.rangeOf(layer));
      return `${layer}.resized`;
    });
    const range = spanning(sources.map(({ layer }) => this.graph.rangeOf(layer)));
    this.graph.add({ op: 'Concat', name: FEATURES, inputs }, range);
  }

  /** Lends the network, whose one result is `features`. */
  async use<Result>(work: (network: Network) => Promise<Result>): Promise<Result> {
    const network = await openNetwork(this.graph.encode([FEATURES]));
    try {
      return await work(network);
    } finally {
      await network.close();
    }
  }

  /**
   * The whole int8 network. `outputs` names runs of the head's channels, in order; each gets a range of its own.
   * A pooled head is given each feature's mean over the picture, and answers once.
   */
  withHead(head: Head, outputs: Record<string, number>, { isPooled = false } = {}): Uint8Array {
    const { graph } = this;
    const input = isPooled ? 'features.means' : FEATURES;
    if (isPooled) {
      graph.add({ op: 'GlobalAveragePool', name: input, inputs: [FEATURES] }, spanning([head.inputRange], HEADROOM));
    }
    const [min, max] = spanning([head.hiddenRange], HEADROOM);
    graph.add({ ...head.hidden, name: 'head.sums', inputs: [input] }, [min, max]);
    graph.add({ op: 'LeakyRelu', slope: LEAK, name: 'head', inputs: ['head.sums'] }, [LEAK * min, max]);
    let from = 0;
    for (const [name, channels] of Object.entries(outputs)) {
      const range = spanning(head.outputRanges.slice(from, from + channels), HEADROOM);
      graph.add({ ...channelsOf(head.output, from, from + channels), name, inputs: ['head'] }, range);
      from += channels;
    }
    return graph.encode(Object.keys(outputs));
  }
}

function channelsOf(layer: Convolution, from: number, to: number): Convolution {
  const inputs = layer.weights.length / layer.bias.length;
  return { ...layer, weights: layer.weights.slice(from * inputs, to * inputs), bias: layer.bias.slice(from, to) };
}
