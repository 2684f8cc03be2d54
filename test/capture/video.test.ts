import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { decodeStill, openRecording, type Still } from '../../capture/index.js';
import { lacks } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { all, at, painted } from './pictures.js';
import { refusal } from './refusal.js';

const ffmpeg = (args: string[], input?: Uint8Array) => execFileSync('ffmpeg', ['-v', 'error', ...args], { input });

/** Nine seconds, two frames in each. A frame's grey is ten times its number. */
function video(name: string, ...options: string[]) {
  const path = join(scratch(), name);
  const frames = Array.from({ length: 18 }, (_, i) => painted(64, 48, () => 10 * i).data);
  const input = '-f rawvideo -pix_fmt rgb24 -s 64x48 -r 2 -i - -pix_fmt yuv420p -g 4'.split(' ');
  ffmpeg([...input, ...options, `file:${path}`], Buffer.concat(frames));
  return path;
}

const frameIn = async (still: Still) => Math.round(at(await decodeStill(still), 9, 9) / 10);
const shown = async (stills: AsyncIterable<Still>) =>
  Promise.all((await all(stills)).map(async (still) => `${still.seconds} s: ${await frameIn(still)}`));

afterEach(() => vi.unstubAllEnvs());

describe.skipIf(lacks('ffmpeg'))('a video', () => {
  test('gives the frame on show at each interval, and its last one', async () => {
    vi.stubEnv('TZ', 'Europe/Berlin');
    const recording = await openRecording(video('-Übung: 100%.MP4', '-metadata', 'creation_time=2026-10-19T07:45:00Z'));
    expect(await shown(recording.stills())).toEqual(['0 s: 0', '2 s: 4', '4 s: 8', '6 s: 12', '8 s: 16', '9 s: 17']);
    expect(recording).toMatchObject({ count: 6, startedAt: '2026-10-19T09:45:00+02:00' });
  });

  test('gives samples from all over, and goes on behind a still', async () => {
    const recording = await openRecording(video('a.mp4'), { interval: 1 });
    expect(await shown(recording.sample(3))).toEqual(['1 s: 2', '4 s: 8', '7 s: 14']);
    expect(await shown(recording.stills({ after: 'a.mp4#t=7' }))).toEqual(['8 s: 16', '9 s: 17']);
  });

  test('keeps its times, and its largest size, when the size changes in the middle', async () => {
    const folder = scratch();
    const parts = ['32:24', '96:54'].map((size) =>
      video('part.ts', '-vf', `scale=${size},setsar=1`, '-c:v', 'libx264'),
    );
    writeFileSync(join(folder, 'list'), parts.map((path) => `file '${path}'\nduration 9\n`).join(''));
    ffmpeg(['-f', 'concat', '-safe', '0', '-i', join(folder, 'list'), '-c', 'copy', join(folder, 'both.ts')]);
    const stills = await all((await openRecording(join(folder, 'both.ts'), { interval: 4 })).stills());
    const middles = await Promise.all(
      stills.map(async (still) => Math.round(at(await decodeStill(still), 48, 27) / 10)),
    );
    expect([middles, stills[0]]).toMatchObject([[0, 8, 16, 6, 14, 17], { width: 96, height: 54 }]);
  });

  test('is sampled even if its recorder left no duration', async () => {
    const recording = await openRecording(video('live.mkv', '-live', '1'));
    expect([recording.count, await shown(recording.sample(2))]).toEqual([undefined, ['2 s: 4', '8 s: 16']]);
  });

  test('is turned upright, and stretched to square pixels', async () => {
    const turned = join(scratch(), 'turned.mp4');
    ffmpeg(['-i', video('a.mp4'), '-c', 'copy', '-metadata:s:v', 'rotate=90', turned]);
    const firstOf = async (path: string) => (await all((await openRecording(path)).sample(1)))[0];
    expect(await firstOf(video('wide.mp4', '-vf', 'setsar=2'))).toMatchObject({ width: 128, height: 48 });
    expect(await firstOf(turned)).toMatchObject({ width: 48, height: 64 });
  });

  test('that was cut off gives what it has, and says so', async () => {
    const path = video('cut.mkv', '-c:v', 'mjpeg', '-pix_fmt', 'yuvj420p');
    const bytes = readFileSync(path);
    writeFileSync(path, bytes.subarray(0, bytes.length * 0.7));
    const skipped: string[] = [];
    const recording = await openRecording(path, { onSkip: (message) => skipped.push(message) });
    expect((await shown(recording.stills())).slice(0, 3)).toEqual(['0 s: 0', '2 s: 4', '4 s: 8']);
    expect(skipped).toEqual([expect.stringMatching(/cut.mkv is damaged/)]);
  });

  test.each(['notes.txt', 'broken.mp4'])('is refused if it is %s', async (name) => {
    const path = join(scratch(), name);
    writeFileSync(path, 'Bring chalk.\n'.repeat(500));
    await expect(openRecording(path)).rejects.toThrow(refusal(/is not a video that ffmpeg can read/));
  });
});

test('says so when a video needs ffmpeg and there is none', async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'a.mp4'), '');
  vi.stubEnv('PATH', folder);
  await expect(openRecording(join(folder, 'a.mp4'))).rejects.toThrow(refusal(/not found: install ffmpeg/));
});
