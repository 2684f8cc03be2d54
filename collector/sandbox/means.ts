// The two ways to confine a program: the kernel's, which holds, and Node's, which stops mistakes.

import { execFileSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { packagePath } from '../../common/index.js';
import { isWithin } from './places.js';

const PERL = '/usr/bin/perl';
const PRCTL: Partial<Record<NodeJS.Architecture, number>> = { x64: 157, arm64: 167 };
/** As much of a first line as Linux reads. */
const FIRST_LINE_BYTES = 256;

export interface Means {
  /** The command that runs `confine.pl`, where it does. */
  supervisor?: string[];
  /** The kernel's version of Landlock, or 0. */
  landlock: number;
}

function probeMeans(): Means {
  const prctl = PRCTL[process.arch];
  if (process.platform !== 'linux' || !prctl || !existsSync(PERL)) return { landlock: 0 };
  const args = [packagePath('dist/assets/confine.pl'), String(prctl)];
  // A passing failure throws, and so is not remembered as a system without Landlock.
  return { supervisor: [PERL, ...args], landlock: Number(execFileSync(PERL, args, { env: {}, encoding: 'utf8' })) };
}

let probed: Means | undefined;

export function findMeans(): Means {
  probed ??= probeMeans();
  return probed;
}

function isNodeScript(file: string): boolean {
  const [start, descriptor] = [Buffer.alloc(FIRST_LINE_BYTES), openSync(file, 'r')];
  readSync(descriptor, start);
  closeSync(descriptor);
  return /^#!.*[/ ]node[ \t]*\r?\n/.test(start.toString('latin1'));
}

/** Node 20 aborts on a path that it was given already. */
function allow(flag: string, paths: string[]): string[] {
  const outermost = [...new Set(paths)].filter(
    (path) => !paths.some((other) => other !== path && isWithin(path, other)),
  );
  return outermost.map((path) => `${flag}=${statSync(path).isDirectory() ? `${path}/*` : path}`);
}

/**
 * Puts a command under Node's permission model, if it is Node's. Threads, addons and programs stay allowed, since the
 * shipped scripts need the first two and either is a way round the model.
 */
export function withPermissions(command: string[], { read, write }: { read: string[]; write: string[] }): string[] {
  const isNode = command[0] === process.execPath;
  if (!isNode && !isNodeScript(command[0])) return command;
  const knows = (flag: string): boolean => process.allowedNodeEnvironmentFlags.has(flag);
  return [
    process.execPath,
    knows('--permission') ? '--permission' : '--experimental-permission',
    ...['--allow-worker', '--allow-addons', '--allow-child-process', '--allow-net'].filter(knows),
    ...['ExperimentalWarning', 'SecurityWarning'].map((kind) => `--disable-warning=${kind}`),
    ...allow('--allow-fs-read', [...read, ...write]),
    ...allow('--allow-fs-write', write),
    ...command.slice(isNode ? 1 : 0),
  ];
}
