import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdirSync, statfsSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { packagePath } from '../../../common/index.js';

const DISK_SIZE = '4g';
const RESTART_MS = 200;

/** A script of this folder as systemd would run it: one that ends by itself is started again. It emits its lines. */
export class Service extends EventEmitter {
  /** What it said each time that it ended by itself. */
  readonly crashes: string[] = [];
  readonly log: string[] = [];
  #child?: ChildProcessWithoutNullStreams;
  #restart?: NodeJS.Timeout;

  constructor(
    private readonly script: string,
    private readonly settings: object,
  ) {
    super();
  }

  start(): void {
    const child = spawn(process.execPath, [packagePath('test/bench/soak', this.script), JSON.stringify(this.settings)]);
    this.#child = child;
    let said = '';
    child.stdin.on('error', () => {});
    createInterface(child.stderr).on('line', (line) => {
      if (line.startsWith('{')) this.log.push(line);
      else said += line;
    });
    createInterface(child.stdout).on('line', (line) => this.emit(JSON.parse(line).is, JSON.parse(line)));
    child.on('close', () => {
      if (this.#child !== child) return;
      this.#child = undefined;
      this.crashes.push(said);
      this.#restart = setTimeout(() => this.start(), RESTART_MS);
    });
  }

  tell(line: string): void {
    this.#child?.stdin.write(`${line}\n`);
  }

  async kill(): Promise<void> {
    clearTimeout(this.#restart);
    const child = this.#child;
    this.#child = undefined;
    child?.kill('SIGKILL');
    if (child) await once(child, 'close');
  }
}

/** A file system of its own, so that a full one fails as a real one does. */
export function mountDisk(folder: string) {
  mkdirSync(folder);
  execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${DISK_SIZE}`, 'disk', folder]);
  const resize = (size: string | number) =>
    execFileSync('mount', ['--options-source=disable', '-o', `remount,size=${size}`, 'disk', folder], {
      stdio: 'pipe',
    });
  return {
    folder,
    fill(bytesLeft: number): void {
      const { blocks, bfree, bsize } = statfsSync(folder);
      try {
        resize(Math.max(1, blocks - bfree) * bsize + bytesLeft);
      } catch {
        // More was written meanwhile.
        this.fill(bytesLeft);
      }
    },
    empty: () => void resize(DISK_SIZE),
    unmount: () => void execFileSync('umount', ['--lazy', folder]),
  };
}

/** Stands between the device and the broker. A cut link either hangs up, or swallows what is sent until it is mended. */
export async function openLink(brokerPort: number) {
  const sockets = new Set<Socket>();
  let isCut = false;
  const hangUp = () => {
    for (const socket of sockets) socket.destroy();
  };
  const server = createServer({ noDelay: true }, (near) => {
    if (isCut) return void near.destroy();
    const far = connect({ host: '127.0.0.1', port: brokerPort, noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (bytes) => isCut || to.write(bytes)).on('error', () => {});
      from.on('close', () => sockets.delete(from) && to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`,
    cut({ isSilent }: { isSilent: boolean }): void {
      isCut = true;
      if (!isSilent) hangUp();
    },
    mend(): void {
      hangUp();
      isCut = false;
    },
    close: () => server.close() && hangUp(),
  };
}
