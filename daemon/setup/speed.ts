import sharp from 'sharp';
import type { Corners, Still } from '../../capture/index.js';
import type { Log } from '../../common/index.js';
import { openPipeline, type Room } from '../../inference/index.js';
import type { DeviceConfig } from '../config.js';
import { SECOND } from '../setting-types.js';
import { type Finding, ok, warning } from './finding.js';

const WARM_UPS = 2;
const TIMED_STILLS = 6;
/** A hot Raspberry Pi 4 falls from 1.5 to 1 GHz. */
const HEADROOM = 1.5;

/** A bar across a surface, at `share` of its width. */
function barOver([a, b, c, d]: Corners, share: number): string {
  const at = ([x0, y0]: Corners[0], [x1, y1]: Corners[0], t: number): string =>
    `${x0 + t * (x1 - x0)},${y0 + t * (y1 - y0)}`;
  const [from, to] = [share, share + 0.1];
  return `<polygon fill="#531" points="${[at(a, b, from), at(a, b, to), at(d, c, to), at(d, c, from)].join(' ')}"/>`;
}

/** An empty hall costs next to nothing, so something is made to move in front of every surface. */
async function busyStill(still: Still, { surfaces }: Room, index: number): Promise<Still> {
  const share = (0.37 * index) % 0.9;
  const bars = surfaces.map(({ corners }) => barOver(corners, share)).join('');
  const input = Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${still.width}" height="${still.height}">${bars}</svg>`,
  );
  const bytes = await sharp(still.bytes).autoOrient().composite([{ input }]).jpeg({ quality: 93 }).toBuffer();
  return { ...still, bytes, name: `${index}.jpg`, seconds: 2 * index };
}

/** Seconds that the real pipeline takes for a still in which everything has changed, with its checkpoint. */
async function secondsAStill(still: Still, room: Room, options: { provider?: string; log: Log }): Promise<number> {
  const pipeline = await openPipeline({ ...options, room, mirror: room.mirror });
  let milliseconds = 0;
  try {
    for (let index = 0; index < WARM_UPS + TIMED_STILLS; index++) {
      const busy = await busyStill(still, room, index);
      const begun = performance.now();
      await pipeline.next(busy);
      await pipeline.checkpoint();
      if (index >= WARM_UPS) milliseconds += performance.now() - begun;
    }
  } finally {
    await pipeline.close();
  }
  return milliseconds / TIMED_STILLS / SECOND;
}

export async function checkSpeed(config: DeviceConfig, still: Still, room: Room, log: Log): Promise<Finding> {
  const seconds = await secondsAStill(still, room, { provider: config.provider, log });
  const shortest = Math.ceil(10 * HEADROOM * seconds) / 10;
  const text = `a busy still takes ${seconds.toFixed(2)} s: the shortest interval that this board can hold is ${shortest} s`;
  if (shortest <= config.camera.interval) return ok('Speed', text);
  return warning('Speed', text, `set camera.interval to ${shortest} s or more, or stills will be dropped`);
}
