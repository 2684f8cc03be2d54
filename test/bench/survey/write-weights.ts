import { packagePath, writeAtomically } from '../../../common/index.js';
import { examineMaterial } from './evidence.js';
import { fitOn } from './scores.js';

// `npm run fit:survey` fits the survey's weights on all the material, and writes them into the source.

const weights = fitOn(await examineMaterial());
const kinds = Object.entries(weights).map(([kind, own]) => {
  const lines = Object.entries(own).map(([name, weight]) => `    ${name}: ${weight},\n`);
  return `  ${kind}: {\n${lines.join('')}  },\n`;
});
const header =
  "// Written by `npm run fit:survey`: what each of `features.ts` adds to the logarithm of an outline's odds.";
await writeAtomically(
  packagePath('inference/room/survey/weights.ts'),
  `${header}\nexport const WEIGHTS = {\n${kinds.join('')}};\n`,
);
