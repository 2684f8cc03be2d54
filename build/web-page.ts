import { copyFileSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { packagePath } from '../common/index.js';
import { readCatalogues, translatePage } from './languages.js';

const SOURCE = packagePath('collector/web/browser');
const OUT = packagePath('dist/assets/web');

/** Every browser that runs the page reads WOFF2, so the older format would only double the package. */
const woff2Only: Plugin = {
  name: 'woff2-only',
  setup: (bundler) =>
    bundler.onLoad({ filter: /@fontsource.*\.css$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace(/, url\([^)]+\.woff\) format\('woff'\)/g, ''),
      loader: 'css',
      resolveDir: dirname(path),
    })),
};

const BUNDLING = {
  bundle: true,
  format: 'esm',
  minify: true,
  target: ['chrome111', 'firefox115', 'safari16.4'],
  logLevel: 'warning',
} satisfies BuildOptions;

function isUpToDate(): boolean {
  const builtAt = statSync(join(OUT, 'index.en.html'), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const collector = packagePath('collector');
  const sources = readdirSync(collector, { recursive: true, encoding: 'utf8' }).map((name) => join(collector, name));
  return [...sources, packagePath('package.json')].every((file) => statSync(file).mtimeMs < builtAt);
}

/** Bundles the browser's code: one small start, a chunk for each page, and a document for each language. */
export async function buildWebPage(): Promise<void> {
  if (isUpToDate()) return;
  rmSync(OUT, { recursive: true, force: true });
  await build({
    entryPoints: [join(SOURCE, 'main.tsx')],
    outdir: OUT,
    ...BUNDLING,
    splitting: true,
    loader: { '.woff2': 'file' },
    plugins: [woff2Only],
  });
  copyFileSync(join(SOURCE, 'icon.svg'), join(OUT, 'icon.svg'));
  const [page, catalogues] = [readFileSync(join(SOURCE, 'index.html'), 'utf8'), readCatalogues()];
  writeFileSync(packagePath('dist/assets/catalogues.json'), JSON.stringify(catalogues));
  for (const each of catalogues) writeFileSync(join(OUT, `index.${each.tag}.html`), translatePage(page, each));
  for (const name of readdirSync(OUT).filter((name) => !name.endsWith('.woff2'))) {
    writeFileSync(join(OUT, `${name}.gz`), gzipSync(readFileSync(join(OUT, name))));
  }
}

/** The device's aiming page wears the collector's styles. They are joined here, as neither may import the other. */
export async function buildAimingPage(): Promise<void> {
  const [source, out] = [packagePath('daemon/aiming/browser'), packagePath('dist/assets/aiming')];
  const styles = ['tokens', 'base', 'controls'].map((name) => join(SOURCE, `styles/${name}.css`));
  const contents = [...styles, './main.tsx'].map((file) => `import ${JSON.stringify(file)};`).join('');
  const outfile = join(out, 'main.js');
  await build({
    ...BUNDLING,
    stdin: { contents, resolveDir: source },
    tsconfig: join(SOURCE, 'tsconfig.json'),
    outfile,
  });
  copyFileSync(join(source, 'index.html'), join(out, 'index.html'));
}
