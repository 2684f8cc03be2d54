import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { explainNativeModule, packagePath } from '../../common/index.js';
import { scratch } from '../support/scratch.js';

test('an install without SQLite names the command that mends it', () => {
  const root = scratch();
  cpSync(packagePath('package.json'), join(root, 'package.json'));
  symlinkSync(packagePath('dist'), join(root, 'dist'));
  mkdirSync(join(root, 'node_modules'));
  for (const name of readdirSync(packagePath('node_modules')).filter((each) => !each.startsWith('better-sqlite3'))) {
    symlinkSync(packagePath('node_modules', name), join(root, 'node_modules', name));
  }
  const node = ['--preserve-symlinks', '--preserve-symlinks-main', join(root, 'dist/cli/main.js')];

  const { status, stderr } = spawnSync(process.execPath, [...node, 'enrol', 'H1', '--data', scratch()]);

  expect(String(stderr)).toMatch(/^The native module better-sqlite3 is missing/);
  expect(String(stderr)).toContain(`cd '${root}' && npm install --omit=dev`);
  expect(status).toBe(1);
});

test.each([
  ['better-sqlite3', 'Could not locate the bindings file. Tried:\n → /x/better-sqlite3/build/better_sqlite3.node'],
  ['better-sqlite3', "The module '/x/better_sqlite3.node'\nwas compiled against a different Node.js version"],
  ['sharp', 'Could not load the "sharp" module using the linux-arm64 runtime'],
  ['onnxruntime-node', "Cannot find module '../bin/napi-v3/linux/arm/onnxruntime_binding.node'"],
  [undefined, 'sharp.jpg is truncated: copy it again'],
])('tells by its error that the missing module is %s', (name, message) => {
  expect(explainNativeModule(new Error(message))?.split(' ')[3]).toBe(name);
});
