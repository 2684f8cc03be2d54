import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { crop, decodePicture, encodePng, resize, toGrey } from '../../capture/index.js';
import { cropJpeg } from '../../capture/jpeg/crop.js';
import { withKernels } from '../../capture/kernels.js';
import { Workspace } from '../../capture/workspace.js';
import { lacks, shared } from '../support/needs.js';
import { encoder, largestDifference, noise, painted, seeded, sides } from './pictures.js';

/** Colour is interpolated between units, so the outermost pixels of a cut differ from those of the whole. */
async function differenceInside(jpeg: Uint8Array, box) {
  const cropped = cropJpeg(jpeg, box);
  if (!cropped) throw new Error('The JPEG was not cropped');
  const inner = ({ left, top, width, height }) => ({
    left: left + 1,
    top: top + 1,
    width: width - 2,
    height: height - 2,
  });
  const { region } = cropped;
  const part = crop(
    await decodePicture(cropped.bytes),
    inner({ ...box, left: box.left - region.left, top: box.top - region.top }),
  );
  return largestDifference(part, crop(await decodePicture(jpeg), inner(box)));
}

const boxes = fc.record({ left: fc.nat(100), top: fc.nat(60), width: sides(53, 6), height: sides(31, 6) });
const grain = noise(153, 91);
const halfSmooth = painted(153, 91, (x, y, c) => (y % 40 < 20 ? x + 30 * c : grain.data[(y * 153 + x) * 3 + c]));

test('cuts out the same pixels as decoding the whole JPEG gives', async () => {
  const options = fc.record({
    quality: fc.oneof(sides(100, 5), fc.constant(100)),
    chromaSubsampling: fc.constantFrom('4:2:0', '4:4:4'),
    optimiseCoding: fc.boolean(),
  });
  const property = fc.asyncProperty(
    options,
    fc.constantFrom('srgb', 'b-w', 'cmyk'),
    boxes,
    async (jpeg, space, box) => {
      expect(await differenceInside(await encoder(halfSmooth).toColourspace(space).jpeg(jpeg).toBuffer(), box)).toBe(0);
    },
  );
  await fc.assert(property, seeded(60));
});

test.skipIf(lacks('ffmpeg'))('follows restart markers, and halved colour in one direction only', async () => {
  const args = '-v error -i - -pix_fmt yuvj422p -slices 6 -threads 2 -thread_type slice -f mjpeg -'.split(' ');
  const jpeg = execFileSync('ffmpeg', args, { input: await encodePng(halfSmooth) });
  expect(jpeg.includes('ffdd0004', 0, 'hex')).toBe(true);
  const property = fc.asyncProperty(boxes, async (box) => {
    expect(await differenceInside(jpeg, box)).toBe(0);
  });
  await fc.assert(property, seeded(20));
});

test.skipIf(lacks('shared'))('cuts the board out of a real still', async () => {
  const jpeg = readFileSync(shared('data/bilderskript/fisheye.jpg'));
  expect(await differenceInside(jpeg, { left: 130, top: 170, width: 260, height: 150 })).toBe(0);
});

test('leaves a progressive or cut-off JPEG to the full decoder', async () => {
  const box = { left: 100, top: 70, width: 20, height: 20 };
  expect(cropJpeg(await encoder(grain).jpeg({ progressive: true }).toBuffer(), box)).toBeUndefined();
  expect(cropJpeg((await encoder(grain).jpeg().toBuffer()).subarray(0, 3000), box)).toBeUndefined();
});

/** WebAssembly traps only at the end of all its memory, so that is filled beforehand, and searched for stray writes. */
function cropInMemoryOf(filler: number, jpeg: Uint8Array, box) {
  const { mock } = vi.spyOn(Workspace.prototype, 'reserve');
  const memory = withKernels((_, workspace) => workspace.bytesAt(workspace.reserve(2 ** 20), 2 ** 20).fill(filler));
  const cut = cropJpeg(jpeg, box);
  const [whole, ...blocks] = mock.calls.map(([length], i) => ({ address: mock.results[i].value, length }));
  vi.restoreAllMocks();
  for (const { address, length } of blocks) memory.subarray(address - whole.address).fill(filler, 0, length);
  return { cut, hasWrittenOutside: !Buffer.alloc(memory.length, filler).equals(memory) };
}

test('neither writes nor reads outside its own memory, whatever byte is damaged', async () => {
  onTestFinished(() => void vi.restoreAllMocks());
  const jpeg = await encoder(halfSmooth).jpeg().toBuffer();
  const place = fc.oneof(fc.nat(400), fc.nat(jpeg.length - 1));
  // 255 begins a marker, which ends the scan early.
  const property = fc.property(place, fc.oneof(fc.nat(255), fc.constant(255)), boxes, (index, value, box) => {
    const [inZeros, inOnes] = [0, 255].map((filler) => cropInMemoryOf(filler, jpeg.with(index, value), box));
    expect([inZeros.hasWrittenOutside, inOnes.hasWrittenOutside]).toEqual([false, false]);
    expect(isDeepStrictEqual(inZeros.cut, inOnes.cut)).toBe(true);
  });
  fc.assert(property, seeded(500));
});

test('gives the mean of each block that it keeps, as decoding does', async () => {
  const property = fc.asyncProperty(sides(100, 30), boxes, async (quality, box) => {
    const jpeg = await encoder(painted(160, 96, (x, y) => 40 + x + ((y * x) % 23)))
      .toColourspace('b-w')
      .jpeg({ quality })
      .toBuffer();
    const cut = cropJpeg(jpeg, box);
    if (!cut) throw new Error('The JPEG was not cropped');
    const size = { width: cut.region.width / 8, height: cut.region.height / 8 };
    const means = resize(toGrey(crop(await decodePicture(jpeg), cut.region)), size);
    expect(largestDifference({ ...means, data: cut.levels }, means)).toBeLessThanOrEqual(1);
  });
  await fc.assert(property, seeded(20));
});
