import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir, hostname, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';

export function write(file: string, content: string | Uint8Array): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}

export const writeJson = (file: string, value: unknown): void => write(file, `${JSON.stringify(value, null, 1)}\n`);

/** Copies a folder, but for what a process makes anew at each start. */
export const keep = (from: string, to: string): void =>
  cpSync(from, to, { recursive: true, filter: (file) => !/\.sock$|-shm$|\/cache$/.test(file) });

/** Throws if a fixture tells where it was made. */
export function checkForTraces(folder: string, release: string): void {
  const traces = [
    `${tmpdir()}/`,
    `${homedir()}/`,
    release,
    process.cwd(),
    ...(hostname().length > 7 ? [hostname()] : []),
  ];
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const file = join(entry.parentPath, entry.name);
    const bytes = file.endsWith('.gz') ? gunzipSync(readFileSync(file)) : readFileSync(file);
    const trace = traces.find((text) => bytes.includes(text));
    if (trace) throw new Error(`${file} holds ${trace}`);
  }
}
