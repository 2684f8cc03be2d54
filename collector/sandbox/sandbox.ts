import { type ChildProcess, spawn } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { type Log, messageOf } from '../../common/index.js';
import type { CollectorConfig } from '../config.js';
import { findMeans, type Means, withPermissions } from './means.js';
import { DEVICES, isWithin, listPackagePlaces, listSystemPlaces, realPaths, withoutSecrets } from './places.js';
import { endGroup, measureMemory, releasePipes } from './process-group.js';

/** The collector's tokens and passwords stay out. */
const PASSED_ON = /^(TZ|LANG|LC_\w+)$/;
/** In this time a script can take some 100 MB more. */
const MEMORY_CHECK_MS = 100;

/** What one run may reach, besides the system's programs, the package and what the settings add. */
export interface Grant {
  read: string[];
  write: string[];
  ports?: number[];
}

interface Start {
  grant: Grant;
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  /** With a channel for Node's messages. */
  ipc?: boolean;
  /** Is told the cause, and is to call `end`. */
  onExcess(cause: string): void;
}

export interface Confined {
  child: ChildProcess;
  /** Ends it, and all that it started. */
  end(): void;
}

interface SandboxOptions {
  data: string;
  config: CollectorConfig;
  configFile?: string;
  log?: Log;
  means?: Means;
}

/** A script that can signal the collector could else open Node's debugger in it. */
const ignoreSignal = (): void => {};

/** Starts users' scripts, each confined to its own folders. `docs/scripts.md` says how far that holds. */
export class Sandbox {
  private hasWarned = false;

  constructor(private readonly options: SandboxOptions) {}

  start(command: string[], { grant, cwd, env, ipc, onExcess }: Start): Confined {
    const { memoryMegabytes } = this.options.config.scripts;
    const means = this.prepareMeans();
    const temporary = mkdtempSync(join(tmpdir(), 'tafelbild-script-'));
    const [program, ...args] = this.confine(command, { ...grant, write: [...grant.write, temporary] }, means);
    const child = spawn(program, args, {
      cwd: cwd ?? temporary,
      env: {
        ...Object.fromEntries(Object.entries(process.env).filter(([name]) => PASSED_ON.test(name))),
        PATH: [process.env.PATH, dirname(process.execPath)].filter(Boolean).join(delimiter),
        HOME: temporary,
        TMPDIR: temporary,
        // Perl would complain of a locale that is not installed.
        ...(means.supervisor && { PERL_BADLANG: '0' }),
        ...(process.platform !== 'linux' && { NODE_OPTIONS: `--max-old-space-size=${memoryMegabytes}` }),
        ...env,
      },
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe', ...(ipc ? (['ipc'] as const) : [])],
    });

    const watch = setInterval(() => {
      if (!child.pid || measureMemory(child.pid) <= memoryMegabytes * 1024) return;
      onExcess(
        `it took more than the limit of ${memoryMegabytes} MB: raise scripts.memoryMegabytes, or give it less to do`,
      );
    }, MEMORY_CHECK_MS);
    child.on('exit', () => {
      endGroup(child);
      releasePipes(child);
    });
    child.on('close', () => {
      clearInterval(watch);
      rm(temporary, { recursive: true, force: true }).catch((error) =>
        this.options.log?.warn({ cause: messageOf(error) }, "a script's temporary files stay"),
      );
    });
    return { child, end: () => (means.supervisor ? void child.kill('SIGTERM') : endGroup(child)) };
  }

  /** The first of the files that a script names but may not read itself. The collector must not do that for it. */
  findForbidden(files: string[], grant: Grant): string | undefined {
    const { read, write } = this.resolve(grant);
    const isOpen = (real: string): boolean => [...read.whole, ...write.whole].some((place) => isWithin(real, place));
    return files.find((file) => !realPaths([file]).some(isOpen));
  }

  private prepareMeans(): Means {
    const means = this.options.means ?? findMeans();
    if (!process.listeners('SIGUSR1').includes(ignoreSignal)) process.on('SIGUSR1', ignoreSignal);
    if (means.landlock === 0 && !this.hasWarned) {
      this.options.log?.warn(
        "scripts can read the collector's data here: confining them needs Linux with Landlock, and Perl",
      );
      this.hasWarned = true;
    }
    return means;
  }

  private resolve(grant: Grant) {
    const { data, config, configFile } = this.options;
    const { web, mqtt, broker, scripts } = config;
    const named = [data, configFile ?? join(data, 'collector.yaml'), web.tls?.key, mqtt.tls?.key, broker?.tls.key];
    const secrets = realPaths([...named.filter((path) => path !== undefined), '/usr/local/etc']);
    return {
      system: withoutSecrets(listSystemPlaces(), secrets),
      read: withoutSecrets([...listPackagePlaces(), ...grant.read, ...scripts.read], secrets),
      write: withoutSecrets([...grant.write, ...scripts.write], secrets),
      ports: [...(grant.ports ?? []), ...scripts.ports],
    };
  }

  private confine(command: string[], grant: Grant, { supervisor, landlock }: Means): string[] {
    const { system, read, write, ports } = this.resolve(grant);
    const inner = landlock > 0 ? command : withPermissions(command, { read: read.whole, write: write.whole });
    if (!supervisor) return inner;
    const rules = {
      // Its own entry in /proc is known only to the process.
      read: [...system.whole, ...read.whole, '/proc/self'],
      list: [...system.split, ...read.split, ...write.split],
      write: [...DEVICES, ...write.whole],
      port: ports,
    };
    const words = Object.entries(rules).flatMap(([kind, places]) => places.map((place) => `${kind}:${place}`));
    return [...supervisor, ...words, '--', ...inner];
  }
}
