import { execFile, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { codeOf } from '../../common/index.js';
import { chooseChip, type PinListener, type Pins, type Wiring } from './pins.js';

const RETRY_MS = 5000;
/** A tool that has lived this long has got its line. */
const SETTLED_MS = 150;
/** Both versions print this for a rising edge, and differ in the falling one. */
const RISING = '1';

const holdIn1 = (chip: string, setting: string) => ['-m', 'signal', chip, setting];
const DIALECTS = {
  // It cannot switch a pull-up on, and leaves that to the resistor.
  1.4: {
    watch: (chip: string, line: number) => ['-b', '-F', '%e', chip, `${line}`],
    read: (chip: string, line: number) => [chip, `${line}`],
    hold: holdIn1,
  },
  1: {
    watch: (chip: string, line: number) => ['-b', '-B', 'pull-up', '-F', '%e', chip, `${line}`],
    read: (chip: string, line: number) => ['-B', 'pull-up', chip, `${line}`],
    hold: holdIn1,
  },
  2: {
    watch: (chip: string, line: number) => ['-c', chip, '-b', 'pull-up', '-F', '%e', `${line}`],
    read: (chip: string, line: number) => ['-c', chip, '-b', 'pull-up', '--numeric', `${line}`],
    hold: (chip: string, setting: string) => ['-c', chip, setting],
  },
};

/** Keeps one of libgpiod's tools running. A line is held only while its tool lives, and by one tool at a time. */
class LineHolder {
  #wanted?: string[];
  #running?: { end(): void; ended: Promise<void> };
  #retry?: NodeJS.Timeout;
  #hasFailed = false;

  constructor(
    private readonly tool: string,
    private readonly listener: Pick<PinListener, 'onTrouble'> & { onLine?(line: string): void },
  ) {}

  /** Without arguments, it lets the line go. */
  async hold(args?: string[]): Promise<void> {
    if (String(args) === String(this.#wanted)) return;
    this.#wanted = args;
    const running = this.#running;
    if (running) running.end();
    else this.#start();
    await running?.ended;
  }

  #start(): void {
    clearTimeout(this.#retry);
    if (!this.#wanted) return;
    const { onLine, onTrouble } = this.listener;
    const child = spawn(this.tool, this.#wanted, { stdio: ['ignore', 'pipe', 'pipe'] });
    let said = '';
    child.on('error', (error) => (said = error.message));
    child.stderr.on('data', (text) => (said = String(text).trim()));
    createInterface(child.stdout).on('line', (line) => onLine?.(line.trim()));
    const settled = setTimeout(() => {
      if (this.#hasFailed) onTrouble(undefined);
      this.#hasFailed = false;
    }, SETTLED_MS);
    const ended = new Promise<void>((resolve) => {
      child.on('close', () => {
        clearTimeout(settled);
        this.#running = undefined;
        if (child.killed) this.#start();
        else {
          this.#hasFailed = true;
          onTrouble(said || `${this.tool} has ended`);
          this.#retry = setTimeout(() => this.#start(), RETRY_MS);
        }
        resolve();
      });
    });
    this.#running = { end: () => child.kill('SIGKILL'), ended };
  }
}

export async function runTool(tool: 'gpiodetect' | 'gpioinfo', ...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(tool, args, { timeout: RETRY_MS })).stdout;
  } catch (error) {
    const said = String(Object(error).stderr ?? '').trim();
    throw new Error(codeOf(error) === 'ENOENT' ? 'install the package gpiod' : said || `${tool} fails`);
  }
}

/** A line that cannot be read counts as high: watching it will say what is wrong. */
const isLow = (args: string[]): Promise<boolean> =>
  promisify(execFile)('gpioget', args, { timeout: RETRY_MS }).then(
    ({ stdout }) => stdout.trim() === '0',
    () => false,
  );

export async function listChips(): Promise<{ name: string; label: string }[]> {
  return [...(await runTool('gpiodetect')).matchAll(/^(\S+) \[(.*)\]/gm)].map(([, name, label]) => ({ name, label }));
}

export async function openGpiod(wiring: Wiring, { onEdge, onTrouble }: PinListener): Promise<Pins> {
  const release = await runTool('gpiodetect', '--version');
  const version = /v1\.[0-4]\b/.test(release) ? 1.4 : /v1\./.test(release) ? 1 : 2;
  const chip = chooseChip(await listChips(), wiring).name;
  const wasDown = wiring.button !== null && (await isLow(DIALECTS[version].read(chip, wiring.button)));
  const button = new LineHolder('gpiomon', { onTrouble, onLine: (edge) => onEdge(edge !== RISING) });
  const led = new LineHolder('gpioset', { onTrouble });
  if (wiring.button !== null) void button.hold(DIALECTS[version].watch(chip, wiring.button));
  return {
    label: `${chip} through libgpiod ${version}`,
    wasDown,
    light(isLit) {
      if (wiring.led !== null) void led.hold(DIALECTS[version].hold(chip, `${wiring.led}=${Number(isLit)}`));
    },
    async close() {
      // A line keeps its last level, so the tool that darkens the LED needs its moment.
      await new Promise((resolve) => setTimeout(resolve, SETTLED_MS));
      await Promise.all([button.hold(), led.hold()]);
    },
  };
}
