import { closeSync, openSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Zip, ZipPassThrough } from 'fflate';

/** Packs a folder one file at a time, since class folders hold every picture. Gives `file` back. */
export function zipFolder(folder: string, file: string): string {
  const descriptor = openSync(file, 'w');
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    writeFileSync(descriptor, bytes);
  });
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    if (!statSync(join(folder, name)).isFile()) continue;
    const entry = new ZipPassThrough(name);
    zip.add(entry);
    entry.push(readFileSync(join(folder, name)), true);
  }
  zip.end();
  closeSync(descriptor);
  return file;
}
