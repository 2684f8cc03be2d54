import { mkdtemp, readdir, readFile, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../common/index.js';
import type { Address } from './address.js';
import { Program } from './program.js';
import { type Driver, MAX_STILL_BYTES, type Shot } from './shutter.js';

const POLL_MILLISECONDS = 250;
/** A program that has not added to its picture for this long is not going to exit by itself. */
const LINGER_MILLISECONDS = 4000;
const PICTURE = /\.(jpe?g|png|webp)$/i;

type CommandLine = (file: string) => [program: string, ...args: string[]];

/** `rpicam:?width=4056&hflip` adds `--width 4056 --hflip`. */
function flagsOf({ rest }: Address): string[] {
  const query = new URLSearchParams(rest.split('?')[1]);
  return [...query].flatMap(([name, value]) => (value === '' ? [`--${name}`] : [`--${name}`, value]));
}

export function rpicamDriver(address: Address): Driver {
  const given = flagsOf(address);
  // It refuses an option that is named twice.
  const defaults = Object.entries({ '--timeout': '1000', '--encoding': 'jpg', '--quality': '93', '--thumb': 'none' })
    .filter(([flag]) => !given.includes(flag))
    .flat();
  return programDriver((file) => ['rpicam-still', '--nopreview', ...defaults, ...given, '--output', file]);
}

export function gphoto2Driver(address: Address): Driver {
  const capture = ['--capture-image-and-download', '--force-overwrite'];
  // With RAW+JPEG it downloads two files, and %C gives each its own ending. Left on the camera, one would fill its card.
  const nameAfterKind = (file: string): string => file.replace(/jpg$/, '%C');
  return programDriver((file) => ['gphoto2', ...flagsOf(address), ...capture, '--filename', nameAfterKind(file)]);
}

/** A shell command that writes its picture to `{file}`, or else to standard output. */
export function commandDriver({ rest }: Address): Driver {
  if (rest.trim() === '') throw new InputError('The camera "command:" lacks its command: write command:PROGRAM {file}');
  const script = rest.replace(/(["']?)\{file\}\1/g, () => '"$1"');
  return programDriver((file) => ['sh', '-c', script, 'sh', file]);
}

function programDriver(commandLine: CommandLine): Driver {
  return { timeoutSeconds: 20, open: () => ({ take: (signal) => takeWith(commandLine, signal) }) };
}

/** What the program has written so far, with pictures before RAW files and the like. */
async function listFiles(folder: string): Promise<{ path: string; size: number }[]> {
  const names = (await readdir(folder)).sort((a, b) => Number(PICTURE.test(b)) - Number(PICTURE.test(a)));
  const measure = async (path: string) => ({ path, size: (await stat(path).catch(() => undefined))?.size ?? 0 });
  return Promise.all(names.map((name) => measure(join(folder, name))));
}

async function readPicture(folder: string): Promise<Buffer> {
  const { path } = (await listFiles(folder)).find(({ size }) => size > 0) ?? {};
  if (!path) throw new Error('writes no picture: have it write to {file} or standard output');
  const bytes = await readFile(path);
  if (PICTURE.test(path) || bytes[0] === 0xff) return bytes;
  throw new Error(`gives only a ${extname(path)} file: set it to JPEG, or to RAW+JPEG`);
}

async function takeWith(commandLine: CommandLine, signal: AbortSignal): Promise<Shot> {
  // systemd's runtime directory is in memory, so stills neither wear the SD card nor outlive the service.
  const folder = await mkdtemp(join(process.env.RUNTIME_DIRECTORY ?? tmpdir(), 'tafelbild-still-'));
  const file = join(folder, 'still.jpg');
  const [name, ...args] = commandLine(file);
  const program = new Program(name, args);
  const printed: Buffer[] = [];
  let printedBytes = 0;
  program.output.on('data', (chunk: Buffer) => {
    printedBytes += chunk.length;
    if (printedBytes <= MAX_STILL_BYTES) printed.push(chunk);
  });
  const fileBytes = async (): Promise<number> =>
    (await listFiles(folder)).find(({ path }) => PICTURE.test(path))?.size ?? 0;
  const hasPrintedPicture = (): boolean => printed.some((chunk) => chunk.includes(0));
  const pictureBytes = async (): Promise<number> => (await fileBytes()) || (hasPrintedPicture() ? printedBytes : 0);

  try {
    const trouble = await untilWritten(program, pictureBytes, signal);
    const isPrinted = (await fileBytes()) === 0 && hasPrintedPicture();
    return { bytes: isPrinted ? Buffer.concat(printed) : await readPicture(folder), trouble };
  } finally {
    await program.end();
    await rm(folder, { recursive: true, force: true });
  }
}

/** Waits until the program has exited, or has written a picture and stays; that is the trouble returned. */
async function untilWritten(
  program: Program,
  pictureBytes: () => Promise<number>,
  signal: AbortSignal,
): Promise<string | undefined> {
  const ended = program.ended.then((failure) => ({ failure }));
  let last = { bytes: 0, since: 0 };
  for (;;) {
    const end = await Promise.race([ended, sleep(POLL_MILLISECONDS, undefined, { signal })]);
    if (end?.failure) throw new Error(end.failure);
    const bytes = await pictureBytes();
    if (bytes > MAX_STILL_BYTES) throw new Error('writes more than any picture holds: have it take a single one');
    if (end) return undefined;
    if (bytes !== last.bytes) last = { bytes, since: performance.now() };
    if (bytes > 0 && performance.now() - last.since > LINGER_MILLISECONDS) {
      return 'writes its picture but does not exit, and has to be ended each time: check its command';
    }
  }
}
