import { homedir } from 'node:os';
import { join } from 'node:path';

/** In the user's cache, by the XDG Base Directory Specification. What is kept there can always be made again. */
export const cachePath = (...parts: string[]): string =>
  join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tafelbild', ...parts);
