import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packagePath } from '../../../common/index.js';

export interface System {
  suite: 'bookworm' | 'trixie';
  architecture: 'amd64' | 'arm64';
  /** Whether it has systemd, and so can boot. */
  boots?: boolean;
}

/** Runs a script in a root, and gives what it printed. Throws if it fails. */
export type Shell = (script: string) => string;

/** Nothing of this machine's environment, so no Node but the package's can be found. */
const SHELL = ['/usr/bin/env', '-i', 'PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin', 'HOME=/root', 'sh', '-ec'];
/** Where the system has not done so, this has the kernel hand arm64 programs to QEMU until the namespace ends. */
const EMULATE = `cd /proc/sys/fs/binfmt_misc; [ -e register ] || { mount -t binfmt_misc none "$PWD"; cd "$PWD"; }
  [ -e qemu-aarch64 ] || cat /usr/lib/binfmt.d/qemu-aarch64.conf > register; cd /`;

function run(program: string, ...args: string[]): string {
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 26 });
  if (status !== 0) throw new Error(`${args.at(-1)} failed:\n${stdout.slice(-2000)}${stderr.slice(-2000)}`);
  return stdout.trim();
}

function runEmulating({ architecture }: System, script: string, ...args: string[]): string {
  const isForeign = architecture === 'arm64' && process.arch !== 'arm64';
  return run('unshare', '--mount', 'sh', '-ec', `${isForeign ? EMULATE : ''}\n${script}`, 'sh', ...args);
}

/** Copies a minimal Debian into the folder. debootstrap makes each kind once. */
export function makeRoot(system: System, folder: string): void {
  const { suite, architecture, boots } = system;
  const cached = packagePath('.cache/roots', `${suite}-${architecture}${boots ? '-systemd' : ''}`);
  if (!existsSync(cached)) {
    rmSync(`${cached}.part`, { recursive: true, force: true });
    mkdirSync(`${cached}.part`, { recursive: true });
    const options = [
      '--variant=minbase',
      `--arch=${architecture}`,
      ...(boots ? ['--include=systemd,systemd-sysv,dbus'] : []),
    ];
    runEmulating(system, 'debootstrap "$@"', ...options, suite, `${cached}.part`);
    renameSync(`${cached}.part`, cached);
  }
  execFileSync('cp', ['-a', cached, folder]);
}

/** Without a running systemd, as when an image for a card is made. There is no network but loopback. */
export function enter(system: System, root: string): Shell {
  const script = `mount -t proc proc "$1/proc"; mount --rbind /sys "$1/sys"
    exec unshare --net sh -ec 'ip link set lo up; exec chroot "$@"' sh "$@"`;
  return (command) => runEmulating(system, script, root, ...SHELL, command);
}

/** Boots the root's systemd in a container without a network. `binds` are this machine's paths by their place there. */
export async function boot(root: string, binds: Record<string, string> = {}) {
  const mounts = Object.entries(binds).map(([to, from]) => `--bind-ro=${from}:${to}`);
  const options = [
    '--quiet',
    '--register=no',
    '--keep-unit',
    '--private-network',
    '--link-journal=no',
    '--console=passive',
  ];
  const container = spawn('systemd-nspawn', [...options, ...mounts, '--boot', '--directory', root], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const ended = once(container, 'exit');
  const findInit = () => readFileSync(join('/proc', `${container.pid}/task/${container.pid}/children`), 'utf8').trim();
  const shell: Shell = (command) => run('nsenter', '--all', `--target=${findInit()}`, ...SHELL, command);
  async function shutDown(): Promise<void> {
    container.kill('SIGTERM');
    await ended;
  }
  if (await comesTrue(shell, 'systemctl is-system-running | grep -Ex "running|degraded"')) return { shell, shutDown };
  await shutDown();
  throw new Error(`${root} does not boot`);
}

export function succeeds(shell: Shell, script: string): boolean {
  try {
    shell(script);
    return true;
  } catch {
    return false;
  }
}

export async function comesTrue(shell: Shell, script: string, { seconds = 180 } = {}): Promise<boolean> {
  for (const since = Date.now(); Date.now() - since < 1000 * seconds; await sleep(2000)) {
    if (succeeds(shell, script)) return true;
  }
  return false;
}
