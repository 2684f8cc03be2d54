import { readFileSync, statfsSync } from 'node:fs';
import { join } from 'node:path';

export const MEGABYTE = 2 ** 20;

export function measureDisk(folder: string): { freeBytes: number; totalBytes: number } {
  const { bavail, blocks, bsize } = statfsSync(folder);
  return { freeBytes: bavail * bsize, totalBytes: blocks * bsize };
}

export const isRoomy = ({ freeBytes }: { freeBytes: number }, config: { keepFreeMegabytes: number }): boolean =>
  freeBytes >= config.keepFreeMegabytes * MEGABYTE;

/** Of the processor, in degrees Celsius, where the board tells it. */
export function readTemperature(root: string): number | undefined {
  try {
    const millidegrees = Number(readFileSync(join(root, 'sys/class/thermal/thermal_zone0/temp'), 'utf8'));
    return Math.round(millidegrees / 1000) || undefined;
  } catch {
    return undefined;
  }
}
