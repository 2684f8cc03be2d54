import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import iconv from 'iconv-lite';
import { codeOf, InputError, messageOf } from './input-error.js';

const MEGABYTE = 1024 * 1024;

function encodingOf(bytes: Buffer): string {
  const head = bytes.subarray(0, 4).toString('hex');
  if (head === 'fffe0000' || head === '0000feff') return 'utf-32';
  if (head.startsWith('fffe') || head.startsWith('feff')) return 'utf-16';
  // UTF-16 without a mark: the formats read here all begin with an ASCII character.
  if (bytes.length > 1 && (bytes[0] === 0) !== (bytes[1] === 0)) return bytes[0] === 0 ? 'utf-16be' : 'utf-16le';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** A line that an old editor added to a UTF-8 file must not garble the others, so each run of high bytes is judged alone. */
const decodeMixed = (bytes: Buffer): string =>
  bytes.toString('latin1').replace(/[\x80-\xff]+/g, (letters) => {
    const run = Buffer.from(letters, 'latin1');
    return iconv.decode(run, isUtf8(run) ? 'utf-8' : 'windows-1252');
  });

/** Text as editors and spreadsheets save it, with the byte-order mark gone, `\n` line ends and composed umlauts. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const encoding = encodingOf(buffer);
  const text = encoding === 'windows-1252' ? decodeMixed(buffer) : iconv.decode(buffer, encoding);
  return text.replace(/\r\n?/g, '\n').normalize('NFC');
}

function readBytes(file: string, maxMegabytes: number): Buffer {
  try {
    if (statSync(file).size <= maxMegabytes * MEGABYTE) return readFileSync(file);
  } catch (error) {
    const causes: Record<string, string> = {
      ENOENT: 'does not exist: check the path',
      EISDIR: 'is a folder: name a file',
      EACCES: 'may not be read by this user: check its permissions',
    };
    throw new InputError(`${file} ${causes[codeOf(error) ?? ''] ?? `cannot be read: ${messageOf(error)}`}`);
  }
  throw new InputError(`${file} is larger than the limit of ${maxMegabytes} MB: check that it is the right file`);
}

/**
 * A word that Western text does not have: four high bytes in a row, two of them no everyday letter or sign, or a whole
 * word of three or more accented letters.
 */
function foreignWordIn(bytes: Buffer, skipsComments: boolean): { word: string; line: number } | undefined {
  if (encodingOf(bytes) !== 'windows-1252') return undefined;
  const text = skipsComments ? bytes.toString('latin1').replace(/(^|[ \t])#.*/gm, '') : bytes.toString('latin1');
  for (const { 0: letters, index } of text.matchAll(/[\x80-\xff]{3,}/g)) {
    const run = Buffer.from(letters, 'latin1');
    const word = isUtf8(run) ? '' : iconv.decode(run, 'windows-1252');
    const strange = new Set(word.replace(/[äöüßàáçèéêëíñóúæøå€°„“”–…\s]/gi, ''));
    const standsAlone = !/[a-z]/i.test(text.charAt(index - 1) + text.charAt(index + letters.length));
    const isAllAccents = standsAlone && /^\p{L}+$/u.test(word) && /[^äöüßæøå]/i.test(word);
    if ((word.length > 3 && strange.size > 1) || isAllAccents)
      return { word, line: text.slice(0, index).split('\n').length };
  }
  return undefined;
}

export interface TextOptions {
  maxMegabytes?: number;
  /** For a file whose words are kept: one that seems to be in another code page is refused, and not garbled. */
  holdsNames?: boolean | 'outside comments';
}

/** A YAML file's values are kept, and its comments are not. */
export const readYamlText = (file: string): string => readText(file, { holdsNames: 'outside comments' });

export function readText(file: string, { maxMegabytes = 4, holdsNames }: TextOptions = {}): string {
  const bytes = readBytes(file, maxMegabytes);
  const foreign = holdsNames && foreignWordIn(bytes, holdsNames === 'outside comments');
  if (!foreign) return decodeText(bytes);
  const { word, line } = foreign;
  throw new InputError(`${file}:${line}  "${word.slice(0, 20)}" is in an unknown encoding: save the file as UTF-8`);
}
