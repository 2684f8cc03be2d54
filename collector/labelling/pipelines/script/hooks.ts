// Node's module hooks for a script's process: TypeScript, and "tafelbild/script" from any folder.

import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';

const OURS = new URL('../../../../', import.meta.url).href;
const MODULE_SYNTAX = /^\s*(import\s|export\s)/m;

export const resolve: ResolveHook = (specifier, context, next) => {
  if (specifier === 'tafelbild/script') return next(new URL('index.js', import.meta.url).href, context);
  if (!specifier.startsWith('.') || existsSync(new URL(specifier, context.parentURL))) return next(specifier, context);
  // TypeScript has its files imported under the names that they would be compiled to.
  const source = specifier.replace(/(\.js)?$/, '.ts');
  return next(existsSync(new URL(source, context.parentURL)) ? source : specifier, context);
};

export const load: LoadHook = async (url, context, next) => {
  const isTypeScript = /^file:.*\.m?ts$/.test(url);
  const isLoose = /^file:.*\.js$/.test(url) && !url.startsWith(OURS) && !url.includes('/node_modules/');
  if (!isTypeScript && !isLoose) return next(url, context);
  const text = await readFile(new URL(url), 'utf8');
  // A project has no package.json to say which kind of module a .js file is.
  if (isLoose) return next(url, { ...context, format: MODULE_SYNTAX.test(text) ? 'module' : 'commonjs' });
  const { transform } = await import('sucrase');
  const { code } = transform(text, {
    transforms: ['typescript'],
    disableESTransforms: true,
    filePath: fileURLToPath(url),
  });
  return { format: 'module', source: code, shortCircuit: true };
};
