import { spawnSync } from 'node:child_process';
import { chmodSync, chownSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError, isFromDebianPackage, packagePath, writeAtomically } from '../../common/index.js';
import { type Finding, failed, ok, skipped } from './finding.js';

/** Places that the unit's sandbox hides. */
const HIDDEN = /^\/(home|root|tmp|var\/tmp|run\/user)\//;

/** As one word of `ExecStart`, whatever it holds. */
const unitWord = (text: string): string => JSON.stringify(text).replace(/[%$]/g, '$&$&');

/** One of the units in `systemd/`, with the user of the same name. Under another root, nothing is started. */
export class Service {
  readonly #isLive: boolean;
  readonly #program = [process.execPath, packagePath('dist/cli/main.js')];

  /** Throws before anything is written if the service could not run. */
  constructor(
    private readonly name: 'tafelbild' | 'tafelbild-collector',
    private readonly root: string,
  ) {
    this.#isLive = resolve(root) === '/';
    if (!this.#isLive) return;
    if (process.getuid?.() !== 0) throw new InputError('Setting up needs sudo. For a dry run, give --root DIR');
    const hidden = this.#program.find((path) => HIDDEN.test(path));
    if (hidden)
      throw new InputError(`The service may not read ${hidden}: install Node and Tafelbild under /usr or /opt`);
  }

  async addUser(): Promise<Finding> {
    const file = join(this.root, `etc/sysusers.d/${this.name}.conf`);
    await writeAtomically(file, readFileSync(packagePath(`systemd/${this.name}.sysusers`)), { mode: 0o644 });
    return this.#run('User', this.name, ['systemd-sysusers', `--root=${resolve(this.root)}`, resolve(file)]);
  }

  makeFolder(folder: string, mode: number): void {
    mkdirSync(folder, { recursive: true });
    this.handOver(folder, mode);
  }

  /** Gives the path to the service's user. With `onlyToRead`, it stays root's and only joins the service's group. */
  handOver(path: string, mode: number, { onlyToRead = false } = {}): void {
    const passwd = join(this.root, 'etc/passwd');
    const entries = existsSync(passwd) ? readFileSync(passwd, 'utf8').split('\n') : [];
    const [, , user, group] = entries.find((line) => line.startsWith(`${this.name}:`))?.split(':') ?? [];
    if (group && process.getuid?.() === 0) chownSync(path, onlyToRead ? 0 : Number(user), Number(group));
    chmodSync(path, mode);
  }

  async install(): Promise<Finding> {
    const unit = readFileSync(packagePath(`systemd/${this.name}.service`), 'utf8');
    // A copy in /etc would hide the package's own unit, and every later release of it.
    const isPackaged = isFromDebianPackage && this.#isLive;
    const file = join(this.root, isPackaged ? 'usr/lib' : 'etc', `systemd/system/${this.name}.service`);
    const text = unit.replace('/usr/bin/env tafelbild', () => this.#program.map(unitWord).join(' '));
    if (!isPackaged) await writeAtomically(file, text, { mode: 0o644 });
    const enable = ['systemctl', `--root=${resolve(this.root)}`, 'enable', this.name];
    return this.#run('Unit', `${file}, started at each boot`, enable);
  }

  start({ wait = true } = {}): Finding {
    if (!this.#isLive) return skipped('Service', 'not started under another root');
    const reloaded = this.#run('Service', '', ['systemctl', 'daemon-reload']);
    if (reloaded.verdict !== 'ok') return reloaded;
    const restart = ['systemctl', 'restart', ...(wait ? [] : ['--no-block']), this.name];
    const started = this.#run('Service', `${this.name} is ${wait ? 'running' : 'starting'}`, restart);
    return started.verdict === 'ok' ? started : { ...started, fix: `read "journalctl -u ${this.name}"` };
  }

  #run(topic: string, success: string, [program, ...args]: string[]): Finding {
    const { status, stderr, error } = spawnSync(program, args, { encoding: 'utf8' });
    if (status === 0) return ok(topic, success);
    const text = `${program} ${error ? 'is not installed' : `says: ${stderr.trim().split('\n').at(-1)}`}`;
    return this.#isLive
      ? failed(topic, text, 'use a system that runs systemd')
      : skipped(topic, `written, but ${text}`);
  }
}
