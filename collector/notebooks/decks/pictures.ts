import { readdir, readFile } from 'node:fs/promises';
import { basename, join, parse } from 'node:path';
import { unzipSync } from 'fflate';
import sharp, { type Sharp } from 'sharp';
import { InputError, messageOf } from '../../../common/index.js';
import { checkDeckSize, checkPageCount, type Deck, type DeckPage, JPEG_QUALITY, MAX_TALLNESS } from './deck.js';

interface PictureFile {
  /** With forward slashes. */
  path: string;
  bytes(): Promise<Uint8Array>;
}

/** Hidden files are left out: macOS puts a `._` twin beside every picture. */
const isPicture = (path: string) => /^[^.].*\.(jpe?g|jfif|png|webp|gif|tiff?|avif)$/is.test(basename(path));

/** Slide2 comes before Slide10. */
const natural = new Intl.Collator('en', { numeric: true });

export async function readFolder(folder: string): Promise<Deck> {
  const entries = await readdir(folder, { withFileTypes: true });
  const paths = entries.filter((entry) => !entry.isDirectory() && isPicture(entry.name)).map(({ name }) => name);
  return buildDeck(
    folder,
    paths.map((path) => ({ path, bytes: () => readFile(join(folder, path)) })),
  );
}

/** The way to upload a folder. */
export function readZip(name: string, bytes: Uint8Array): Promise<Deck> {
  const paths: string[] = [];
  let unpacked = 0;
  try {
    unzipSync(bytes, {
      filter: ({ name: path, originalSize }) => {
        paths.push(path);
        unpacked += originalSize;
        return false;
      },
    });
  } catch (error) {
    throw new InputError(`${name} is a damaged ZIP file (${messageOf(error)}): pack it again`);
  }
  // PowerPoint's, Impress's and Keynote's files are ZIP files too, and the pictures in them are not the slides.
  if (paths.some((path) => /^(\[Content_Types]\.xml|mimetype|Index\/.*\.iwa|Index\.zip)$/.test(path)))
    throw new InputError(`${name} is a presentation program's own file: export it as PDF`);
  checkDeckSize(name, unpacked);
  const unpack = async (path: string) => unzipSync(bytes, { filter: (file) => file.name === path })[path];
  return buildDeck(
    name,
    paths.filter(isPicture).map((path) => ({ path, bytes: () => unpack(path) })),
  );
}

async function buildDeck(name: string, files: PictureFile[]): Promise<Deck> {
  if (files.length === 0) throw new InputError(`${name} holds no pictures: give a PDF, or one JPEG or PNG a slide`);
  checkPageCount(name, files.length);
  const pages: DeckPage[] = [];
  const pathsById = new Map<string, string>();
  for (const { path, bytes } of files.toSorted((a, b) => natural.compare(a.path, b.path))) {
    const id = parse(path).name;
    const twin = pathsById.get(id);
    if (twin) throw new InputError(`${name} has both ${twin} and ${path} as page ${id}: rename or remove one`);
    pathsById.set(id, path);
    const using = <Result>(use: (picture: Sharp) => Promise<Result>) =>
      bytes()
        .then((content) => use(sharp(content, { autoOrient: true, failOn: 'error' })))
        .catch((error: unknown) => {
          const cause = messageOf(error).split('\n')[0];
          throw new InputError(`${join(name, path)} cannot be read (${cause}): replace it with an intact picture`);
        });
    await using((picture) => picture.metadata());
    pages.push({ id, lines: async () => [], jpeg: (width) => using((picture) => encodePage(picture, width)) });
  }
  return { pages, close: async () => {} };
}

function encodePage(picture: Sharp, width: number): Promise<Uint8Array> {
  return picture
    .resize({ width, height: MAX_TALLNESS * width, fit: 'inside', withoutEnlargement: true })
    .flatten({ background: 'white' })
    .toColourspace('srgb')
    .jpeg({ quality: JPEG_QUALITY, chromaSubsampling: '4:4:4' })
    .toBuffer();
}
