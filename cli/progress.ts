import { SingleBar } from 'cli-progress';

/** Tells the user on standard error how a recording's run is going. The bar is drawn only on a terminal. */
export interface Progress {
  /** Without a total, it only counts. */
  start(total?: number): void;
  step(pages?: number): void;
  /** A line that stays, above the bar. A result goes to standard output. */
  say(line: string, stream?: NodeJS.WriteStream): void;
  stop(): void;
}

export function openProgress(): Progress {
  let bar: SingleBar | undefined;
  return {
    start(total) {
      const format = total ? '{bar} {value}/{total} stills{pages}, {eta_formatted} left' : '{value} stills{pages}';
      bar?.stop();
      bar = new SingleBar({ format, barsize: 30, clearOnComplete: true, etaBuffer: 50, linewrap: true });
      bar.start(total ?? 0, 0, { pages: '' });
    },
    step: (pages) => bar?.increment({ pages: pages === undefined ? '' : `, ${pages} pages` }),
    say(line, stream = process.stderr) {
      if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
      stream.write(`${line}\n`);
    },
    stop() {
      bar?.stop();
      bar = undefined;
    },
  };
}

/** Shows a bar while work goes on that knows only its share, from 0 to 1. */
export async function withBar<Result>(
  title: string,
  work: (onProgress: (share: number) => void) => Promise<Result>,
): Promise<Result> {
  console.error(title);
  const bar = new SingleBar({ format: '{bar} {percentage}%', barsize: 30, clearOnComplete: true, linewrap: true });
  bar.start(1, 0);
  return work((share) => bar.update(share)).finally(() => bar.stop());
}
