import { spawnSync } from 'node:child_process';
import { packagePath } from '../../../common/index.js';
import { Lacking, need } from '../needs.js';

/** There anyone may mount the disks that get filled, and they go with the last process. */
const IN_A_NAMESPACE = ['--map-root-user', '--mount'];

export async function run(): Promise<void> {
  need('mosquitto', 'unshare');
  if (spawnSync('unshare', [...IN_A_NAMESPACE, 'true']).status !== 0) throw new Lacking('it needs user namespaces');
  const soak = [process.execPath, '--import', 'tsx', packagePath('test/bench/soak/run.ts')];
  if (spawnSync('unshare', [...IN_A_NAMESPACE, ...soak], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
