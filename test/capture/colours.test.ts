import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { decodeStill, openRecording } from '../../capture/index.js';
import { lacks } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { all, at } from './pictures.js';

const RED = [216, 30, 30];
const red = () => sharp({ create: { width: 96, height: 64, channels: 3, background: '#d81e1e' } });

async function errorIn(source: string) {
  const [still] = await all((await openRecording(source)).stills());
  const picture = await decodeStill(still);
  return Math.max(...RED.map((level, channel) => Math.abs(at(picture, 30, 30, channel) - level)));
}

afterEach(() => vi.unstubAllEnvs());

test.each(['jpeg', 'png'] as const)('a %s with the profile Display P3 keeps its colours', async (format) => {
  const folder = scratch();
  await red()
    .withIccProfile('p3')
    .toFormat(format)
    .toFile(join(folder, `a.${format}`));
  expect(await errorIn(folder)).toBeLessThan(6);
});

test.skipIf(lacks('ffmpeg')).each([
  ['BT.709', 'bt709', 'bt709', 'bt709'],
  ['PQ', 'smpte2084', 'bt2020', 'bt2020nc'],
  ['HLG', 'arib-std-b67', 'bt2020', 'bt2020nc'],
])('a video in %s keeps its colours', async (_, transfer, primaries, matrix) => {
  const file = join(scratch(), 'a.mkv');
  const filter = `zscale=tin=bt709:pin=bt709:t=${transfer}:p=${primaries}:m=${matrix}:r=tv:npl=203,format=yuv420p10le`;
  const tags = ['-color_trc', transfer, '-color_primaries', primaries, '-colorspace', matrix];
  execFileSync('ffmpeg', ['-v', 'error', '-i', '-', '-vf', filter, ...tags, '-c:v', 'ffv1', file], {
    input: await red().png().toBuffer(),
  });
  expect(await errorIn(file)).toBeLessThan(9);
});

describe.skipIf(lacks('heif-enc'))("an iPhone's HEIC picture", () => {
  async function folderWithOne() {
    const [folder, png] = [scratch(), join(scratch(), 'a.png')];
    await red().toFile(png);
    execFileSync('heif-enc', ['-q', '90', '-o', join(folder, 'IMG_0001.HEIC'), png]);
    writeFileSync(join(folder, '.DS_Store'), '');
    return folder;
  }

  test('is read', async () => {
    expect(await errorIn(await folderWithOne())).toBeLessThan(9);
  });

  test('names the package to install where there is no decoder', async () => {
    const folder = await folderWithOne();
    vi.stubEnv('PATH', scratch());
    await expect(openRecording(folder)).rejects.toThrow(/IMG_0001.HEIC is a HEIC picture.*install libheif-examples/);
  });
});
