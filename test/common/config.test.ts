import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { decodeText, parseConfig, readConfig } from '../../common/index.js';
import { scratch } from '../support/scratch.js';

test.each([
  ['utf-8', true],
  ['utf-16le', true],
  ['utf-16le', false],
  ['utf-16be', true],
  ['latin1', false],
])('reads %s (byte-order mark: %s) with Windows line ends like clean text', (encoding, addBOM) => {
  expect(decodeText(iconv.encode('room: Hörsaal\r\n', encoding, { addBOM }))).toBe('room: Hörsaal\n');
});

test('reports every error in a config at once, with its line and without passwords', () => {
  const schema = z.strictObject({
    camera: z.strictObject({ interval: z.number('use seconds'), url: z.string().startsWith('osc:', 'use osc:') }),
  });
  const text = 'camera:\n  interval: 2 sek\n  url: ftp://me:hunter2@cam\nmiror: true\n';
  expect(() => parseConfig(text, 'device.yaml', schema)).toThrow(
    [
      'device.yaml:2  camera.interval is "2 sek": use seconds',
      'device.yaml:3  camera.url is "ftp://me:***@cam": use osc:',
      'device.yaml:4  miror is not a setting',
    ].join('\n'),
  );
});

test('a Latin-1 line in a UTF-8 file garbles neither', () => {
  expect(decodeText(Buffer.concat([Buffer.from('Süd λ\n'), Buffer.from('Größe', 'latin1')]))).toBe('Süd λ\nGröße');
});

test('no-break spaces from a web page read as spaces, and a tab is named', () => {
  const parse = (text: string) => parseConfig(text, 'a.yaml', z.unknown());

  expect(parse('web:\n\u00a0\u00a0port:\u00a080\n')).toEqual({ web: { port: 80 } });
  expect(() => parse('web:\n\thost: a\n\tport: 80\n')).toThrow('a.yaml:2  is indented with a tab: use spaces');
});

test.each([
  ['gbk', '第一教室'],
  ['windows-1251', 'Доска'],
  ['windows-1251', 'Зал'],
])('a value in %s is refused and not garbled, and a comment in it does no harm', (encoding, word) => {
  const [file, named] = [join(scratch(), 'a.yaml'), z.object({ name: z.string() })];
  writeFileSync(file, iconv.encode(`# ${word}\nname: ${word}\n`, encoding));
  expect(() => readConfig(file, named)).toThrow(/a.yaml:2 .* unknown encoding: save the file as UTF-8/);
  writeFileSync(file, iconv.encode(`name: H1 # ${word}\n`, encoding));
  expect(readConfig(file, named)).toEqual({ name: 'H1' });
});
