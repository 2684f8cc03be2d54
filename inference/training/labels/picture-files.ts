import { existsSync, readdirSync, statSync } from 'node:fs';
import { extname, join, posix, resolve } from 'node:path';
import sharp from 'sharp';
import type { Size } from '../../../capture/index.js';

const PICTURE = /\.(jpe?g|png|webp|tiff?|insp)$/i;
const inNaturalOrder = new Intl.Collator('en', { numeric: true }).compare;

export const isPicture = (file: string): boolean => PICTURE.test(file);
export const withoutEnding = (file: string): string => file.slice(0, file.length - extname(file).length);
export const withSlashes = (file: string): string => file.replaceAll('\\', '/');

/** Relative paths in natural order. Hidden files are left out, and links to folders are not followed. */
export function filesUnder(folder: string, { depth = 16 }: { depth?: number } = {}): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !/^(\.|__MACOSX$)/.test(name));
  return entries
    .sort((a, b) => inNaturalOrder(a.name, b.name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return statSync(path, { throwIfNoEntry: false })?.isFile() ? [entry.name] : [];
      return depth > 0 ? filesUnder(path, { depth: depth - 1 }).map((file) => `${entry.name}/${file}`) : [];
    });
}

export const picturesUnder = (folder: string): string[] => filesUnder(folder).filter(isPicture);

/** The upright size, or undefined for what is no picture. */
export async function sizeOfPicture(source: string | Uint8Array): Promise<Size | undefined> {
  if (source.length === 0) return undefined;
  const metadata = await sharp(source)
    .metadata()
    .catch(() => undefined);
  return metadata && { width: metadata.autoOrient.width, height: metadata.autoOrient.height };
}

/**
 * Finds pictures that were named on another machine: by the longest end of their path that exists in one of the
 * folders, and with any picture's ending, because YOLO's labels name none.
 */
export function pictureFinder(folders: readonly string[]): (file: string) => string | undefined {
  const listings = new Map<string, Map<string, string>>();
  const lookUp = (path: string): string | undefined => {
    const folder = posix.dirname(path);
    if (!listings.has(folder)) {
      const isFolder = existsSync(folder) && statSync(folder).isDirectory();
      const files = isFolder ? filesUnder(folder, { depth: 0 }).filter(isPicture) : [];
      const keys = (file: string) => [withoutEnding(file), file].map((key) => [key.normalize(), file] as const);
      listings.set(folder, new Map(files.flatMap(keys)));
    }
    const name = posix.basename(path);
    const found = listings.get(folder)?.get(name) ?? listings.get(folder)?.get(withoutEnding(name));
    return found && join(folder, found);
  };
  return (file) => {
    const parts = withSlashes(file).split('/');
    const ends = parts.map((_, index) => parts.slice(index).join('/'));
    return ends.flatMap((end) => folders.map((folder) => lookUp(resolve(folder, end)))).find(Boolean);
  };
}

/** Paths that stay inside an output folder and differ even without their endings. Folders common to all go. */
export function placesFor(files: readonly string[]): string[] {
  const paths = files.map((file) =>
    withSlashes(file)
      .split('/')
      .filter((part) => !/^(\.*|[a-z]:)$/i.test(part))
      .map((part) => part.replace(/^\.+/, '')),
  );
  let common = 0;
  const isShared = (path: string[]) => path.length > common + 1 && path[common] === paths[0][common];
  while (paths.length > 0 && paths.every(isShared)) common++;

  const taken = new Set<string>();
  return paths.map((path) => {
    const file = path.slice(common).join('/') || 'picture';
    let stem = withoutEnding(file);
    for (let copy = 2; taken.has(stem.toLowerCase()); copy++) stem = `${withoutEnding(file)}-${copy}`;
    taken.add(stem.toLowerCase());
    return stem + extname(file);
  });
}
