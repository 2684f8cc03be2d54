import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { type Build, readJson } from '../build.js';
import { filesIn } from '../folders.js';
import { commandsOf, complaintsAbout, install, routesOf, valuesOf } from '../names.js';
import { write, writeJson } from './files.js';

/** Parts of a script's argument that have no name of their own. */
const NESTED_TYPES = ['inp', 'outp', 'logger'].map((member) => `script.Script['${member}']`);

/** Each exported type and class with its members, as the compiler lists them when it refuses them as a number. */
async function typesOf(release: Build): Promise<Record<string, string[]>> {
  const named = Object.entries<string>(readJson(release.root, 'package.json').exports).flatMap(([entry, file]) => {
    const declarations = readFileSync(join(release.root, file.replace(/js$/, 'd.ts')), 'utf8');
    const lists = declarations.match(/(?<=^export (type )?\{).*?(?=\})/gms) ?? [];
    return lists.flatMap((list) => list.match(/\b[A-Z]\w+/g) ?? []).map((name) => `${entry.slice(2)}.${name}`);
  });
  const types: Record<string, string[]> = {};
  for (const type of [...named, ...NESTED_TYPES]) {
    const complaint = await complaintsAbout(release, [
      `declare const keys: [{ [Key in keyof ${type} as string extends Key ? never : Key]: 0 }][0];`,
      `export const refused: number = [null as unknown as \`\${keyof typeof keys & string}\`];`,
    ]);
    if (!complaint.includes('TS2322')) throw new Error(`${type}: ${complaint}`);
    types[type] = [...new Set(complaint.match(/(?<=")[\w$]+(?=")/g))].sort();
  }
  return types;
}

/** The names that others rely on, and the schemas by which the release reads MQTT. */
export async function makeNames(release: Build, out: string): Promise<void> {
  const list = (name: string, lines: string[]) => write(join(out, 'names', name), `${lines.join('\n')}\n`);
  list('commands.txt', await commandsOf(release));
  list('routes.txt', await routesOf(release));
  install(release);
  const types = await typesOf(release);
  writeJson(join(out, 'names/types.json'), types);
  for (const entry of ['client', 'script']) {
    // What TypeScript calls private is on the prototype too.
    const isPublic = (value: string, [owner, member] = value.split('.')) =>
      !member || types[`${entry}.${owner}`]?.includes(member);
    list(
      `${entry}.txt`,
      (await valuesOf(release, `tafelbild/${entry}`)).filter((value) => isPublic(value)),
    );
  }

  const sync = join(release.root, 'dist/sync');
  const file = filesIn(sync).find((name) => name.endsWith('messages.js')) ?? 'messages.js';
  const { payloads, hallMessageSchema, modelMessageSchema } = await import(pathToFileURL(join(sync, file)).href);
  const schemas = Object.entries<z.ZodType>({
    ...payloads,
    'up/message': hallMessageSchema,
    'down/message': modelMessageSchema,
  });
  writeJson(
    join(out, 'names/messages.json'),
    Object.fromEntries(schemas.map(([name, schema]) => [name, z.toJSONSchema(schema, { io: 'input' })])),
  );
}
