import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const POLL_MS = 20;

const measurePictures = (): number => getHeapStatistics().external_memory;

const measureOldObjects = (): number =>
  getHeapSpaceStatistics()
    .filter(({ space_name }) => !space_name.startsWith('new_'))
    .reduce((sum, { space_used_size }) => sum + space_used_size, 0);

/**
 * Paces the garbage collector of a process that handles pictures. Left to itself, V8 lets 64 MB of them pile up in an
 * idle process, and collects in full after every still in a busy one. Each full collection also drops the compiled code
 * of closures, which nearly doubles a still's time. Most pictures die young, and a minor collection takes a millisecond.
 * So many `megabytes` of garbage may outlive those, and half as many may wait for the next.
 */
export function paceGarbageCollector({ megabytes }: { megabytes: number }): void {
  const most = { young: megabytes * 2 ** 19, old: megabytes * 2 ** 20 };
  setFlagsFromString('--expose-gc');
  setFlagsFromString('--heap-growing-percent=300');
  const collect: (options?: { type: 'minor' }) => void = runInNewContext('gc');
  const least = { young: Number.POSITIVE_INFINITY, old: Number.POSITIVE_INFINITY };
  let hasCollected = false;

  setInterval(() => {
    // Pictures are freed in the background, so what is left shows only at the next turn.
    const pictures = measurePictures();
    least.young = Math.min(least.young, pictures);
    if (hasCollected) {
      hasCollected = false;
      const old = pictures + measureOldObjects();
      least.old = Math.min(least.old, old);
      if (old - least.old < most.old) return;
      collect();
      [least.young, least.old, hasCollected] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, true];
    } else if (pictures - least.young >= most.young) {
      collect({ type: 'minor' });
      [least.young, hasCollected] = [Number.POSITIVE_INFINITY, true];
    }
  }, POLL_MS).unref();
}

/** For a process that only passes stills on. It does without the optimizing compiler and a large nursery, which take 25 MB. */
export function keepHeapSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--no-opt');
  paceGarbageCollector({ megabytes: 6 });
}
