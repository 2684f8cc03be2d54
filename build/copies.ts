import { copyFileSync, existsSync, mkdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { packagePath } from '../common/index.js';

/** Single files of large packages, so that installing Tafelbild does not fetch the rest of them. */
const COPIES = {
  'fonts/FiraSans_400Regular.ttf': '@expo-google-fonts/fira-sans/400Regular/FiraSans_400Regular.ttf',
  'fonts/FiraSans_600SemiBold.ttf': '@expo-google-fonts/fira-sans/600SemiBold/FiraSans_600SemiBold.ttf',
  'fonts/FiraSans.LICENSE': '@expo-google-fonts/fira-sans/LICENSE_FONT',
  'fonts/DejaVuSans.ttf': 'dejavu-fonts-ttf/ttf/DejaVuSans.ttf',
  'fonts/DejaVuSans.LICENSE': 'dejavu-fonts-ttf/LICENSE',
  'languages/eng.traineddata.gz': '@tesseract.js-data/eng/4.0.0_best_int/eng.traineddata.gz',
  'languages/deu.traineddata.gz': '@tesseract.js-data/deu/4.0.0_best_int/deu.traineddata.gz',
  'languages/LICENSE': packagePath('build/detector/Apache-2.0.txt'),
  'preact.LICENSE': packagePath('node_modules/preact/LICENSE'),
  'preact-iso.LICENSE': packagePath('node_modules/preact-iso/LICENSE'),
};

export function copyFontsAndLanguages(): void {
  for (const [asset, origin] of Object.entries(COPIES)) {
    const [from, to] = [createRequire(import.meta.url).resolve(origin), packagePath('dist/assets', asset)];
    if (existsSync(to) && statSync(to).size === statSync(from).size) continue;
    mkdirSync(dirname(to), { recursive: true });
    copyFileSync(from, to);
  }
}
