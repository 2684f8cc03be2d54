import { packagePath } from '../../common/index.js';
import { runCached } from '../cached-step.js';

/** The float model is only there to be compared with, so it goes where the package does not look. */
export const TEXT_PRODUCTS = {
  int8: packagePath('dist/assets/text-detector.onnx'),
  reader: packagePath('dist/assets/text-reader.onnx'),
  letters: packagePath('dist/assets/text-reader.letters.txt'),
  licence: packagePath('dist/assets/text-detector.LICENSE.txt'),
  float: packagePath('dist/build/text-detector-float.onnx'),
};

export const buildTextDetector = (): Promise<void> =>
  runCached({
    name: 'text-detector',
    recipe: ['build/text-detector', 'build/detector/calibration.ts', 'inference/models/onnx'],
    products: TEXT_PRODUCTS,
    make: async (cache) => (await import('./recipe.js')).makeTextDetector(cache),
  });
