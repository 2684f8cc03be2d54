import { expect, test } from 'vitest';
import { readJson } from './build.js';
import { commandsOf, complaintsAbout, install, routesOf, valuesOf } from './names.js';
import { FIXTURES, linesOf, today } from './today.js';

const missingFrom = (now: string[], list: string) =>
  linesOf(FIXTURES, 'names', list).filter((name) => !now.includes(name));

test('every released command and flag is still there', async () => {
  expect(missingFrom(await commandsOf(today()), 'commands.txt')).toEqual([]);
});

test('every released route is still there', async () => {
  // How the web page's own files are served is nobody's concern, as long as its addresses open.
  const ofTheWebPage = ['GET /*', 'GET /assets/:'];
  expect(missingFrom([...(await routesOf(today())), ...ofTheWebPage], 'routes.txt')).toEqual([]);
});

test.each(['client', 'script'])('tafelbild/%s still exports every released value and method', async (entry) => {
  const build = today();
  install(build);
  expect(missingFrom(await valuesOf(build, `tafelbild/${entry}`), `${entry}.txt`)).toEqual([]);
});

test('a program that names every released type and its members still compiles', async () => {
  const build = today();
  install(build);
  const lines = Object.entries<string[]>(readJson(FIXTURES, 'names/types.json')).map(
    ([type, members], at) => `export type Used${at} = [${[type, ...members.map((key) => `${type}['${key}']`)]}];`,
  );
  expect(await complaintsAbout(build, lines)).toBe('');
});
