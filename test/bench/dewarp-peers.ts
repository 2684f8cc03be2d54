import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { PATCH_LENGTH, placeIn } from '../../capture/geometry/view-map.js';
import { decodePicture, type ViewMap } from '../../capture/index.js';
import { packagePath } from '../../common/index.js';
import { PYTHON } from './needs.js';

/** A place in the still for every pixel, counted from the first pixel's centre, behind the view's size. */
function denseMapOf({ width, height, patches }: ViewMap): Float32Array {
  const numbers = new Float32Array(2 + 2 * width * height).fill(-9);
  numbers.set([width, height]);
  for (let at = 0; at < patches.length; at += PATCH_LENGTH) {
    const patch = patches.subarray(at, at + PATCH_LENGTH);
    const [left, top, side] = patch;
    for (let y = top; y < Math.min(height, top + side); y++) {
      for (let x = left; x < Math.min(width, left + side); x++) {
        const place = (axis: number) => placeIn(patch, [(x + 0.5 - left) / side, (y + 0.5 - top) / side], axis) - 0.5;
        numbers.set([place(0), place(1)], 2 + 2 * (y * width + x));
      }
    }
  }
  return numbers;
}

/** OpenCV with these maps ready, and Hugin's nona. Each takes a still's path, and gives its CPU milliseconds. */
export function startPeers(maps: readonly ViewMap[]) {
  const folder = mkdtempSync(join(tmpdir(), 'tafelbild-'));
  for (const [i, map] of maps.entries()) writeFileSync(join(folder, `${i}.map`), denseMapOf(map));
  const script = packagePath('test/bench/dewarp-peers.py');
  const python = spawn(PYTHON, [script, folder], { stdio: ['pipe', 'pipe', 'inherit'] });
  const answers = createInterface(python.stdout)[Symbol.asyncIterator]();
  const ask = async (request: object): Promise<number> => {
    python.stdin.write(`${JSON.stringify(request)}\n`);
    const { done, value } = await answers.next();
    if (done) throw new Error(`${script} has stopped`);
    return Number(value);
  };
  return {
    openCv: (still: string) => ask({ peer: 'opencv', still }),
    nona: (still: string, projects: string[]) => ask({ peer: 'nona', still, projects }),
    async viewsByOpenCv(still: string) {
      await ask({ peer: 'opencv', still, keep: true });
      return Promise.all(maps.map((_, i) => decodePicture(join(folder, `${i}.png`))));
    },
    close() {
      python.stdin.end();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
