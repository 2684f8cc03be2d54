import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Catches a hang, and measures nothing. */
const PATIENCE_MS = 170_000;

/** When the fixtures' lecture begins. Daemons and collectors run by a clock that is set from here. */
const LECTURE_START = Date.parse('2026-10-19T09:45:00+02:00');
export const ADMIN_TOKEN = 'admin-token-of-the-fixtures';

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** Asks until the answer is truthy, and gives it. */
export async function until<Value>(what: string, ask: () => Value | Promise<Value>): Promise<NonNullable<Value>> {
  for (const since = performance.now(); performance.now() - since < PATIENCE_MS; await sleep(100)) {
    const value = await ask();
    if (value) return value;
  }
  throw new Error(`Waited in vain for ${what}`);
}

/** A built Tafelbild, a release or this tree, as a user meets it. Paths are relative to `cwd`, so none gets stored. */
export class Build {
  readonly #closers: (() => unknown)[] = [];
  #offsetMs = 0;

  constructor(
    readonly root: string,
    readonly cwd: string,
  ) {}

  /** For the daemons and collectors that start from now on. */
  setClock({ minutesAfterStart }: { minutesAfterStart: number }): void {
    this.#offsetMs = LECTURE_START + minutesAfterStart * 60_000 - Date.now();
  }

  /** `preload` names modules beside this one. */
  start(args: string[], preload: string[] = []) {
    const imports = preload.map((name) => `--import=${new URL(name, import.meta.url)}`);
    const child = spawn(process.execPath, [...imports, join(this.root, 'dist/cli/main.js'), ...args], {
      cwd: this.cwd,
      env: { ...process.env, TZ: 'Europe/Berlin', TAFELBILD_TOKEN: undefined, CLOCK_OFFSET_MS: String(this.#offsetMs) },
    });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (text) => {
        output[stream] += text;
      });
    }
    const exited = once(child, 'close').then(([code]) => code as number | null);
    async function end(signal: NodeJS.Signals) {
      child.kill(signal);
      await exited;
    }
    const says = (pattern: RegExp) =>
      until(`${args[0]} to say ${pattern}`, () => {
        const match = pattern.exec(output.stdout + output.stderr);
        if (!match && child.exitCode !== null) throw new Error(`${args[0]} has ended: ${output.stderr}`);
        return match;
      });
    this.onClose(() => end('SIGKILL'));
    return { output, exited, says, stop: () => end('SIGTERM'), kill: () => end('SIGKILL') };
  }

  /** Gives the standard output of a command that must succeed. */
  async run(...args: string[]): Promise<string> {
    const { output, exited } = this.start(args);
    if ((await exited) !== 0) throw new Error(`tafelbild ${args.join(' ')} failed: ${output.stderr}`);
    return output.stdout;
  }

  async daemon(data: string, ...flags: string[]) {
    const daemon = this.start(['daemon', '--data', data, ...flags], ['clock.mjs']);
    await daemon.says(/the daemon is ready/);
    const tell = async (...words: string[]) => JSON.parse(await this.run(...words, '--data', data, '--json'));
    return { ...daemon, tell };
  }

  /** On free ports. Without `broker` it runs its own. */
  async collector(data: string, { broker = '', preload = [] as string[] } = {}) {
    const flags = ['--data', data, '--port', '0', ...(broker ? ['--broker', broker] : ['--mqtt-port', '0'])];
    const collector = this.start(['collector', ...flags], ['clock.mjs', ...preload]);
    const [, url, brokerUrl] = await collector.says(/Web page +(\S+)\nBroker +(\S+)\n/);

    /** A plain object goes as JSON. Throws unless the answer is a success. */
    async function ask(method: string, path: string, body?: object, token = ADMIN_TOKEN): Promise<Response> {
      const isJson = body?.constructor === Object;
      const response = await fetch(new URL(path, url), {
        method,
        headers: { authorization: `Bearer ${token}`, ...(isJson && { 'content-type': 'application/json' }) },
        body: isJson ? JSON.stringify(body) : (body as Uint8Array | FormData | undefined),
      });
      if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${await response.text()}`);
      return response;
    }
    const json = async (...request: Parameters<typeof ask>) =>
      JSON.parse((await (await ask(...request)).text()) || '0');
    const pull = async (out: string) => (await this.run('pull', url, '--token', ADMIN_TOKEN, '--out', out)).trim();
    return { ...collector, url, brokerUrl, ask, json, pull };
  }

  /** Serves on loopback, and gives `host:port`. */
  async serve(listener: RequestListener): Promise<string> {
    const server = createServer(listener).listen(0, '127.0.0.1');
    this.onClose(() => server.close().closeAllConnections());
    await once(server, 'listening');
    return `127.0.0.1:${(server.address() as AddressInfo).port}`;
  }

  /** The `host:port` of a camera or a broker that is out of order. */
  deadEnd(): Promise<string> {
    return this.serve((request) => request.socket.destroy());
  }

  /** A camera that shows each still once and stays at the last. As with a real sensor, no two are the same bytes. */
  async camera(files: string[]): Promise<string> {
    let taken = 0;
    const host = await this.serve((_, response) => {
      const still = readFileSync(files[Math.min(taken, files.length - 1)]);
      response.end(Buffer.concat([still, Buffer.from(String(taken++))]));
    });
    return `http://${host}/snapshot.jpg`;
  }

  onClose(close: () => unknown): void {
    this.#closers.push(close);
  }

  async close(): Promise<void> {
    for (const close of this.#closers.splice(0).reverse()) await close();
  }
}

export type Collector = Awaited<ReturnType<Build['collector']>>;
