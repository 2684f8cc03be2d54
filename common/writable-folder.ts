import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from './input-error.js';

/** A folder with nothing but these in it looks empty to its owner. */
export const SYSTEM_FILES = new Set(['.DS_Store', 'Thumbs.db', 'desktop.ini', '.directory', '.gitkeep']);

/** Throws unless the folder could be made or written to. */
export function checkWritableFolder(folder: string): void {
  let nearest = resolve(folder);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  if (!statSync(nearest).isDirectory()) throw new InputError(`${nearest} is a file: name a folder to write to`);
  try {
    accessSync(nearest, constants.W_OK);
  } catch {
    throw new InputError(`${nearest} may not be written by this user: name another folder`);
  }
}
