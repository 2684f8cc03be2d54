import { destination, type Level, type Logger, pino } from 'pino';

export type Log = Logger;

/** JSON lines on standard error. `TAFELBILD_LOG` overrides the level. */
export function createLog(level = 'info'): Log {
  return pino({ level: process.env.TAFELBILD_LOG ?? level, base: null }, destination({ fd: 2, sync: true }));
}

/** In a child: a log whose lines go to `send`. */
export function createChildLog(level: string, send: (line: string) => unknown): Log {
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino({ level, base: null, timestamp: false, formatters }, { write: send });
}

/** In its parent: writes such a line. */
export function logChildLine(log: Log | undefined, line: string): void {
  const { level, msg, ...details } = JSON.parse(line) as { level: Level; msg: string };
  log?.[level](details, msg);
}
