import { readFile, stat } from 'node:fs/promises';
import { codeOf, InputError, messageOf } from '../../../common/index.js';
import { checkDeckSize, type Deck } from './deck.js';
import { readFolder, readZip } from './pictures.js';

export interface DeckFile {
  name: string;
  bytes: Uint8Array;
}

/** A PDF's first line may follow this much else, such as a mail header. */
const PDF_LEAD_BYTES = 1024;

const CAUSES: Record<string, string> = {
  ENOENT: 'does not exist: check the path',
  EACCES: 'may not be read by this user: check its permissions',
};

/** A PDF, or pictures in a folder or a ZIP file. The content decides which, not the name. Close it after use. */
export function readDeck(source: string | DeckFile): Promise<Deck> {
  if (typeof source !== 'string') return readDeckFile(source);
  return readPath(source).catch((error: unknown) => {
    const code = codeOf(error);
    throw code ? new InputError(`The deck ${source} ${CAUSES[code] ?? `cannot be read: ${messageOf(error)}`}`) : error;
  });
}

/** Throws what `readDeck` would, so that a long run does not end in a wrong path. */
export async function checkDeck(path: string): Promise<void> {
  await (await readDeck(path)).close();
}

async function readPath(path: string): Promise<Deck> {
  const stats = await stat(path);
  if (stats.isDirectory()) return readFolder(path);
  checkDeckSize(path, stats.size);
  return readDeckFile({ name: path, bytes: await readFile(path) });
}

async function readDeckFile({ name, bytes }: DeckFile): Promise<Deck> {
  checkDeckSize(name, bytes.length);
  const lead = Buffer.from(bytes.subarray(0, PDF_LEAD_BYTES)).toString('latin1');
  if (lead.startsWith('PK')) return readZip(name, bytes);
  if (!lead.includes('%PDF-'))
    throw new InputError(`${name} is not a deck: give a PDF, or a folder or ZIP of pictures`);
  const { readPdf } = await import('./pdf.js');
  return readPdf(name, bytes);
}
