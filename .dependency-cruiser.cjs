const { Compiler } = require('@swc/core');

// dependency-cruiser cannot use TypeScript 7, and has no option that makes swc read JSX.
const { parseFileSync } = Compiler.prototype;
Compiler.prototype.parseFileSync = function (file, options) {
  return parseFileSync.call(this, file, { ...options, tsx: file.endsWith('.tsx') });
};

/** What each folder may import besides `common/`. */
const mayImport = {
  common: [],
  capture: [],
  inference: ['capture'],
  sync: [],
  daemon: ['capture', 'inference', 'sync'],
  collector: ['sync', 'inference'],
  cli: ['capture', 'inference', 'sync', 'daemon', 'collector'],
};
const folders = Object.keys(mayImport).join('|');

module.exports = {
  forbidden: [
    ...Object.entries(mayImport).map(([folder, allowed]) => ({
      name: `direction-of-${folder}`,
      severity: 'error',
      from: { path: `^${folder}/` },
      to: { path: `^(${folders}|build|test)/`, pathNot: `^(${[folder, 'common', ...allowed].join('|')})/` },
    })),
    {
      name: 'through-the-index',
      severity: 'error',
      from: { path: `^(${folders})/` },
      to: { path: `^(${folders})/`, pathNot: ['^$1/', '^[^/]+/index\\.ts$'] },
    },
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
  ],
  options: { parser: 'swc', doNotFollow: { path: 'node_modules' }, exclude: '/assembly/|node_modules' },
};
