import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { z } from 'zod';
import { cachePath, decodeText, InputError, writeAtomically } from '../../../common/index.js';
import { sha256Of } from '../../../sync/index.js';
import { INDEX_FILE, readNotebookIndex, TEXT_FILE } from '../folder.js';
import { Worker } from '../worker/worker.js';
import type { PageText } from './lattice.js';
import { MAX_QUERY_LETTERS, parseTerms } from './query.js';
import { spotOnPage } from './spotting.js';

export interface FolderHit {
  word: string;
  image: string;
  score: number;
  /** In the page's pixels. */
  box: [x: number, y: number, width: number, height: number];
}

const lineSchema = z.object({ text: z.string(), box: z.tuple([z.number(), z.number(), z.number(), z.number()]) });
const pageSchema = z.object({
  lines: z.array(lineSchema),
  lattices: z.array(lineSchema.extend({ guesses: z.string() })),
});
const textSchema = z.object({ format: z.literal(1), pages: z.record(z.string(), pageSchema) });

/** Undefined for a file that is missing or damaged: the pages can always be read again. */
const readIfSound = <Value>(file: string, schema: z.ZodType<Value>): Promise<Value | undefined> =>
  readFile(file)
    .then((bytes) => schema.parse(JSON.parse(decodeText(bytes))))
    .catch(() => undefined);

/** The reading is kept outside the notebook, whose folder may be read-only, or be replaced by `pull`. */
async function readOnce(jpeg: Uint8Array, read: () => Promise<PageText>): Promise<PageText> {
  const file = cachePath('pages', `${sha256Of(jpeg)}.json`);
  const kept = await readIfSound(file, pageSchema);
  const text = kept ?? (await read());
  if (!kept) await writeAtomically(file, JSON.stringify(text)).catch(() => {});
  return text;
}

/** For each page of a notebook's folder and each word on it, the likeliest place. `say` hears what takes time or is lost. */
export async function* searchFolder(
  folder: string,
  words: string[],
  say: (line: string) => void,
): AsyncGenerator<FolderHit> {
  const index = readNotebookIndex(folder);
  if (!index)
    throw new InputError(`${folder} has no ${INDEX_FILE} that can be read: name a folder from "run" or "pull"`);
  if (words.some(({ length }) => length > MAX_QUERY_LETTERS))
    throw new InputError(`a word has over ${MAX_QUERY_LETTERS} letters: search for a part of it`);
  // An argument with spaces was in quotes, and so is a phrase.
  const asked = words.map((word) => ({ word, terms: parseTerms(`"${word.replace(/["„“”]/g, '')}"`) }));
  const known = (await readIfSound(join(folder, TEXT_FILE), textSchema))?.pages ?? {};
  const worker = new Worker();
  try {
    for (const { image, kind } of index.scenes) {
      const jpeg = await readFile(join(folder, image)).catch(() => undefined);
      const size =
        jpeg &&
        (await sharp(jpeg)
          .metadata()
          .catch(() => undefined));
      if (!jpeg || !size) {
        say(`${join(folder, image)} is missing or damaged, and was not searched: fetch the notebook again`);
        continue;
      }
      const read = (): Promise<PageText> => {
        say(`Reading ${image}, once`);
        return worker.run((jobs) => jobs.readPage(jpeg, kind === 'board' ? kind : 'slide'));
      };
      const text = known[image] ?? (await readOnce(jpeg, read));
      for (const { word, terms } of asked) {
        const [spot] = terms.flatMap((term) => spotOnPage(term, text));
        if (!spot) continue;
        const [x, y, width, height] = spot.box.map((share, i) =>
          Math.round(share * (i % 2 ? size.height : size.width)),
        );
        yield { word, image, score: spot.score, box: [x, y, width, height] };
      }
    }
  } finally {
    await worker.close();
  }
}
