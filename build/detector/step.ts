import { packagePath } from '../../common/index.js';
import { runCached } from '../cached-step.js';

/** The float model is only there to be compared with, so it goes where the package does not look. */
export const PRODUCTS = {
  int8: packagePath('dist/assets/detector.onnx'),
  licence: packagePath('dist/assets/detector.LICENSE.txt'),
  float: packagePath('dist/build/detector-float.onnx'),
};

export const buildDetector = (): Promise<void> =>
  runCached({
    name: 'detector',
    recipe: ['build/detector', 'inference/models/onnx', 'inference/models/detector/planes.ts'],
    products: PRODUCTS,
    make: async (cache) => (await import('./recipe.js')).makeDetector(cache),
  });
