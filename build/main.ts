import { chmodSync, copyFileSync } from 'node:fs';
import { packagePath } from '../common/index.js';
import { copyFontsAndLanguages } from './copies.js';
import { buildDetector } from './detector/step.js';
import { buildKernels } from './kernels.js';
import { buildQueryParser } from './query-parser.js';
import { buildTextDetector } from './text-detector/step.js';
import { buildAimingPage, buildWebPage } from './web-page.js';

// Runs after the compiler, and makes what else the package ships, in `dist/assets`.

chmodSync(packagePath('dist/cli/main.js'), 0o755);
// Side by side, so that compiling fills the wait for the weights.
await Promise.all([buildDetector(), buildTextDetector(), buildKernels()]);
copyFontsAndLanguages();
copyFileSync(packagePath('collector/sandbox/confine.pl'), packagePath('dist/assets/confine.pl'));
buildQueryParser();
await buildWebPage();
await buildAimingPage();
