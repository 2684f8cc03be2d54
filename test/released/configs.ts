import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Build } from './build.js';

/**
 * What a command has against a config, in which `$FOLDER` stands for a folder with the files that it names. All errors
 * come at once, so a key that is wrong on purpose has the rest checked while nothing is started or connected to.
 */
export async function errorsIn(build: Build, command: 'daemon' | 'collector', file: string): Promise<string[]> {
  for (const name of ['ca.pem', 'cert.pem', 'key.pem', 'room.yaml']) writeFileSync(join(build.cwd, name), '');
  const text = readFileSync(file, 'utf8').replaceAll('$FOLDER', build.cwd);
  writeFileSync(join(build.cwd, 'config.yaml'), `wrongOnPurpose: 1\n${text}`);
  const { output, exited } = build.start([command, '--data', 'data', '--config', 'config.yaml']);
  await exited;
  const [first, ...others] = output.stderr.trim().split('\n');
  return first.includes('wrongOnPurpose') ? others : [first, ...others];
}
