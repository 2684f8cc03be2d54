import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { crop, decodeStill, openRecording, type Picture, type Still } from '../../capture/index.js';
import { writeOrder } from '../../capture/recordings/skimmed-frames.js';
import { followRecording } from '../../inference/index.js';
import { lacks } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { block, type Drawing, drawn, HEIGHT, shot, slide, text, WIDTH } from '../support/slides.js';
import { all } from './pictures.js';

const H264 = ['-preset', 'veryfast', '-sc_threshold', '0'];
const WEBCAM = 'testsrc2=96x64:10,hue=H=t[inset];[0][inset]overlay=W-w-6:H-h-6:shortest=1';

/** Ten frames a second, and a key frame every 5 s. Each drawing is up until its time. */
function film(parts: [until: number, ...Drawing[]][], { name = 'talk.mp4', codec = H264, filters = 'null' } = {}) {
  const frames = parts.flatMap(([until, ...drawings], at) =>
    new Array(Math.round(10 * (until - (parts[at - 1]?.[0] ?? 0)))).fill(drawn(...drawings).data),
  );
  const input = `-v error -f rawvideo -pix_fmt rgb24 -s ${WIDTH}x${HEIGHT} -r 10 -i - -pix_fmt yuv420p -g 50`.split(
    ' ',
  );
  const path = join(scratch(), name);
  execFileSync('ffmpeg', [...input, '-filter_complex', filters, ...codec, path], { input: Buffer.concat(frames) });
  return path;
}

const besideWebcam = async (still: Still) =>
  crop(await decodeStill(still), { left: 0, top: 0, width: 370, height: 300 });
const differ = (a: Picture, b: Picture) => a.data.filter((level, at) => Math.abs(level - b.data[at]) > 110).length > 20;

/** The times at which a skim shows something else than the whole video does, and how many frames it has taken. */
async function compare(path: string) {
  const recording = await openRecording(path);
  const [skimmed, whole] = [await all(recording.stills({ isSkimming: true })), await all(recording.stills())];
  const wrong = [];
  for (const still of whole) {
    const other = skimmed.find(({ seconds }) => seconds === still.seconds);
    if (differ(await besideWebcam(still), await besideWebcam(other))) wrong.push(still.seconds);
  }
  return { wrong, share: skimmed.filter((still) => !still.skimmed?.isRepeat).length / whole.length };
}

const TALK: [number, ...Drawing[]][] = [
  [11.3, slide(1)],
  [30, slide(2)],
  [46.9, slide(3)],
  [66, slide(3), text('7', 300, 52, { size: 28 })],
  [90, slide(4)],
];

describe.skipIf(lacks('ffmpeg'))('a video that is skimmed', () => {
  test.each([
    ['talk.mp4', H264],
    ['talk.ts', H264],
    ['talk.webm', ['-c:v', 'libvpx', '-deadline', 'realtime', '-b:v', '1M', '-keyint_min', '50']],
  ])('shows each slide at its time, from few frames: %s', async (name, codec) => {
    const { wrong, share } = await compare(film(TALK, { name, codec }));
    expect(wrong).toEqual([]);
    expect(share).toBeLessThan(0.6);
  });

  test('misses no digit beside a webcam that never rests', async () => {
    const { wrong, share } = await compare(film(TALK, { filters: WEBCAM }));
    expect(wrong).toEqual([]);
    expect(share).toBeLessThan(0.6);
  });

  test('says that it has rested only where nothing but the webcam has moved', async () => {
    const stills = await all((await openRecording(film(TALK, { filters: WEBCAM }))).stills({ isSkimming: true }));
    const rested = [...stills.entries()].filter(([, { skimmed }]) => skimmed?.hasRested && !skimmed.isRepeat);
    expect(rested.length).toBeGreaterThan(1);
    for (const [at, still] of rested)
      expect(differ(await besideWebcam(stills[at - 1]), await besideWebcam(still))).toBe(false);
  });

  test('is decoded in full where a camera has filmed it', async () => {
    const path = film([1, 2, 3, 4, 5].map((number) => [5 * number - 1, shot(number)]));
    expect(await compare(path)).toEqual({ wrong: [], share: 1 });
  });

  const listPages = async (path: string) => {
    const outputs = await all(followRecording(await openRecording(path), {}));
    return [...new Map(outputs.flatMap(({ scenes }) => scenes.map(({ id, from }) => [id, from]))).values()];
  };

  test('keeps a slide that is up for 3 s between two key frames, and shows in one still only', async () => {
    const parts: typeof TALK = [
      [20.9, slide(1)],
      [23.9, slide(2)],
      [50, slide(3)],
    ];
    expect(await listPages(film(parts, { filters: WEBCAM }))).toEqual([0, 21, 24]);
  });

  test('is read again in full if what it ignored is a part of the slide', async () => {
    const counting = Array.from({ length: 10 }, (_, at): (typeof TALK)[number] => [
      5 * at + 5,
      slide(1, { bullets: 1 }),
      block('#000', 380, 130, 60, 20 + 40 * (at % 2)),
    ]);
    const recording = await openRecording(film(counting));
    const asked = [];
    const stills = (options) => {
      asked.push(options.isSkimming);
      return recording.stills(options);
    };
    await all(followRecording({ ...recording, stills }, {}));
    expect(asked).toEqual([true, false]);
  });
});

test('asks ffmpeg for no more frames than one argument of a command can name', () => {
  const packets = Array.from({ length: 1_200_000 }, (_, at) => ({
    seconds: at / 30,
    bytes: 100,
    isKey: at % 150 === 0,
  }));
  const lengths = [1000, 2500, 2900, 8000].map((count) => {
    const keys = Array.from({ length: count }, (_, at) => 150 * (8000 - count + at));
    const ticks = keys.map((packet) => ({ seconds: packet / 30, packet, ignored: [], hasRested: false }));
    return writeOrder({ ticks, runs: keys.map((key) => [key, key]) }, packets)?.packets.replaceAll(',', '\\,').length;
  });
  expect([lengths[0] > 0, lengths[3]]).toEqual([true, undefined]);
  expect(lengths.filter((length) => length > 128_000)).toEqual([]);
});
