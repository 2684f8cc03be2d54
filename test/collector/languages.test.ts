import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readCatalogues } from '../../build/languages.js';
import { chooseLanguage } from '../../collector/languages/choice.js';
import { ENGLISH, FIELD, makeLanguage } from '../../collector/languages/language.js';
import { packagePath } from '../../common/index.js';
import { MESSAGES } from '../../inference/scenes/warnings.js';

const readSources = (...folders: string[]) =>
  folders.flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.(tsx?|json)$/.test(name))
      .map((name) => ({ file: `${folder}/${name}`, text: readFileSync(packagePath(folder, name), 'utf8') })),
  );

const calls = readSources('collector', 'build').flatMap(({ file, text }) =>
  [...text.matchAll(/\bt(?:\.parts)?\(\s*(?:'([^'\n]*)'|"([^"\n]*)")?/g)].map((call) => ({
    file,
    message: call[1] ?? call[2],
  })),
);
const translated = readCatalogues().filter(({ tag }) => tag !== 'en');
const namesIn = (message: string) => message.split(FIELD).flatMap((piece, at) => (at % 2 ? piece.split('|')[0] : []));

test('every message is a plain string where it is used', () => {
  expect(calls.filter(({ message }) => message === undefined)).toEqual([]);
});

describe.each(translated)('the file $tag.yaml', ({ tag, messages, relayed }) => {
  test('has every message of the code', () => {
    expect(calls.filter(({ message }) => !messages[message])).toEqual([]);
  });

  test('has no message that the code has lost', () => {
    const used = new Set(calls.map(({ message }) => message));
    expect(Object.keys(messages).filter((message) => !used.has(message))).toEqual([]);
  });

  test('keeps the values of each message, and asks for no other', () => {
    const lacking = (a: string, b: string) => namesIn(a).some((name) => !namesIn(b).includes(name));
    expect(Object.entries(messages).filter(([english, own]) => lacking(english, own))).toEqual([]);
    expect(Object.entries({ ...messages, ...relayed }).filter(([english, own]) => lacking(own, english))).toEqual([]);
  });

  test.each(Object.entries(MESSAGES))('relays the warning %s', (_, word) => {
    const t = makeLanguage({ tag, messages, relayed });
    for (const warning of [word(1, 'left'), word(12, 'left')]) expect(t.relay(warning)).not.toBe(warning);
  });

  test('relays what the other files do, and only words that the code still has', () => {
    const code = readSources('collector', 'inference', 'daemon', 'sync', 'common', 'pipelines').map(({ text }) => text);
    const isInCode = (words: string, at: number) => at % 2 === 1 || code.some((text) => text.includes(words));
    expect(Object.keys(relayed).filter((sentence) => !sentence.split(FIELD).every(isInCode))).toEqual([]);
    expect(translated.flatMap((other) => Object.keys(other.relayed)).filter((key) => !relayed[key])).toEqual([]);
  });
});

test.each([
  [undefined, 'en'],
  ['*', 'en'],
  ['de-AT', 'de'],
  ['en-US,en;q=0.9,de;q=0.8', 'en'],
  ['tlh, en;q=0.5, DE ; q=0.7', 'de'],
  ['de;q=0, tlh', 'en'],
  ['constructor;q=much,,', 'en'],
])('a browser that accepts %s gets %s', (accepted, tag) => {
  expect(chooseLanguage(accepted).tag).toBe(tag);
});

test('plurals and numbers follow the language, and values stay as they are', () => {
  const message = '{count|# page|# pages} of {name}';
  const polish = makeLanguage({
    tag: 'pl',
    messages: { [message]: '{name}: {count|# strona|# strony|# stron|# strony}' },
    relayed: {},
  });
  const texts = [1, 3, 5, 1.5].map((count) => polish(message, { count, name: '{count} $&' }));
  expect(texts).toEqual(['1 strona', '3 strony', '5 stron', '1,5 strony'].map((text) => `{count} $&: ${text}`));
  expect(ENGLISH(message, { count: 1200, name: 'x' })).toBe('1200 pages of x');
  expect(ENGLISH('Search [verb]')).toBe('Search');
});
