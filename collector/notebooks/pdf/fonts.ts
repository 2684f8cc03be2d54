import { readFileSync } from 'node:fs';
import { create, type Font } from 'fontkit';
import { packagePath } from '../../../common/index.js';

export type Face = 'regular' | 'bold' | 'symbols';

const open = (file: string): Font => create(readFileSync(packagePath('dist/assets/fonts', file))) as Font;

const openAll = (): Record<Face, Font> => ({
  regular: open('FiraSans_400Regular.ttf'),
  bold: open('FiraSans_600SemiBold.ttf'),
  symbols: open('DejaVuSans.ttf'),
});

let prepared: Record<Face, Font> | undefined;

/** fontkit reads a table when it is first needed, which is most of a PDF's time. This has that done for the next. */
export function prepareFonts(): void {
  prepared = openAll();
  for (const font of Object.values(prepared)) font.layout('Board 1');
}

/** For one document: a font remembers which letters each glyph has stood for. */
export function takeFonts(): Record<Face, Font> {
  const fonts = prepared ?? openAll();
  prepared = undefined;
  return fonts;
}
