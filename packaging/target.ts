export { DEBIAN_HOME as HOME } from '../common/index.js';

export interface Target {
  /** The architecture, as Debian, Node and GCC call it. */
  debian: string;
  node: string;
  triplet: string;
}

export const TARGETS: Target[] = [
  { debian: 'amd64', node: 'x64', triplet: 'x86_64-linux-gnu' },
  { debian: 'arm64', node: 'arm64', triplet: 'aarch64-linux-gnu' },
];
