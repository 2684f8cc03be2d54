import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { chainProjects } from '../../capture/hugin/chain.js';
import {
  decodePicture,
  dewarp,
  mapProjects,
  type Picture,
  type Point,
  readProject,
  readStillFile,
  resize,
  type Size,
} from '../../capture/index.js';
import { lacks, shared } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { at, encoder, largestDifference, meanDifference, noise, painted, readFrame, seeded } from './pictures.js';
import { refusal } from './refusal.js';

const PLAIN = 'p f0 w120 h80 v70\ni w200 h100 f4 v360 r3 p-10 y25 n"still.jpg"\n';

function saved(content: string | Uint8Array) {
  const file = join(scratch(), 'hall.pto');
  writeFileSync(file, content);
  return file;
}

async function rendered(files: string[], picture: Picture, mirror = false) {
  const [view] = await dewarp(await readFrame(picture), [
    mapProjects(files.map(readProject), { source: picture, mirror }),
  ]);
  return view;
}

const gridOver = ({ width, height }: Size, steps = 24) =>
  Array.from(
    { length: steps * steps },
    (_, i): Point => [(((i % steps) + 0.37) * width) / steps, ((Math.floor(i / steps) + 0.61) * height) / steps],
  );

/** Hugin counts from the first pixel's centre, and over the output before it is cropped. */
function panoTrafo(file: string, points: Point[], image = 0): Point[] {
  const { left, top } = readProject(file).output.crop;
  const input = points.map(([x, y]) => `${left + x - 0.5} ${top + y - 0.5}\n`).join('');
  const lines = execFileSync('pano_trafo', ['-r', file, String(image)], { input, encoding: 'utf8' }).trim();
  return lines.split('\n').map((line) => line.split(' ').map((text) => Number(text) + 0.5) as unknown as Point);
}

/** For each point that we place, how far it is from where Hugin places it. */
function distancesFromHugin(file: string, index: number) {
  const project = readProject(file);
  const image = project.images[index];
  const chain = chainProjects([{ ...project, images: [image] }], { source: image });
  const points = gridOver(chain);
  return panoTrafo(file, points, index).flatMap(([x, y], i) => {
    const ours = chain.locate(points[i]);
    return ours ? Math.hypot(ours[0] - x, ours[1] - y) : [];
  });
}

const bilderskript = (name: string) => shared('data/bilderskript', name);
const pairOf = (hall: string) => ['flat', 'pc'].map((step) => bilderskript(`20191219_${hall}_${step}.pto`));
const cameras = ['gear360pano/gear360sm-c200', 'gear360pano/gear360video3840', 'kodak-sp360/kodak'].map((name) =>
  shared(`data/formats/pto-${name}.pto`),
);

describe.skipIf(lacks('pano_trafo', 'nona'))('beside Hugin', () => {
  test('places points as pano_trafo does, for any lens, pose and output', () => {
    const about = (most: number) => fc.integer({ min: -100, max: 100 }).map((share) => (share * most) / 100);
    const lens = fc.record({ y: about(25), p: about(25), r: about(180), d: about(40), e: about(40) });
    const flaws = fc.record({ a: about(0.01), b: about(0.03), c: about(0.03), g: about(20), t: about(20) });
    const mosaic = fc.record({ TrX: about(0.2), TrY: about(0.2), TrZ: about(0.2), Tpy: about(15), Tpp: about(15) });
    const kinds = fc.tuple(fc.constantFrom(0, 1, 2, 3, 4, 5, 15), fc.constantFrom(0, 1, 2, 3, 4, 10, 21));
    const sizes = fc.constantFrom('w900 h600', 'w601 h901');
    const property = fc.property(kinds, sizes, sizes, lens, flaws, fc.option(mosaic, { freq: 2 }), (...values) => {
      const [[output, input], outputSize, inputSize, ...parts] = values;
      const pairs = parts.flatMap((part) => Object.entries(part ?? {}).map((pair) => pair.join('')));
      const file = saved(`p f${output} ${outputSize} v90\ni ${inputSize} f${input} v110 ${pairs.join(' ')} n"a.jpg"\n`);
      const distances = distancesFromHugin(file, 0);
      expect(distances.length).toBeGreaterThan(100);
      expect(Math.max(...distances)).toBeLessThan(0.01);
    });
    fc.assert(property, seeded(40));
  });

  test.skipIf(lacks('shared'))('places points as pano_trafo does in every real project', () => {
    for (const file of [...pairOf('RTWIBSE'), ...pairOf('RTWIBStat'), ...cameras]) {
      for (const index of readProject(file).images.keys()) {
        const distances = distancesFromHugin(file, index);
        expect(distances.length, file).toBeGreaterThan(100);
        expect(Math.max(...distances), file).toBeLessThan(0.01);
      }
    }
  });

  test.skipIf(lacks('shared')).each(['RTWIBSE', 'RTWIBStat'])(
    'draws each pixel from where two runs of pano_trafo lead, in a reduced still of %s',
    async (hall) => {
      const [flat, corrected] = pairOf(hall);
      // Red and green rise by eight levels a pixel, so a view's colours tell where they were taken from.
      const ramps = painted(1024, 512, (x, y, channel) => 8 * ((channel === 0 ? x : y) % 32));
      const view = await rendered([flat, corrected], ramps);
      const pixels = gridOver(view).map(([x, y]): Point => [Math.floor(x) + 0.5, Math.floor(y) + 0.5]);
      const errors = panoTrafo(flat, panoTrafo(corrected, pixels)).flatMap((point, i) => {
        const [x, y] = pixels[i].map(Math.floor);
        const places = point.map((value) => ((value * 1024) / 6912 - 0.5) % 32);
        if (at(view, x, y, 0) + at(view, x, y, 1) === 0 || places.some((place) => place < 0.1 || place > 30.9))
          return [];
        return places.map((place, channel) => Math.abs(at(view, x, y, channel) / 8 - place));
      });
      expect(errors.length).toBeGreaterThan(600);
      expect(Math.max(...errors) * (6912 / 1024)).toBeLessThan(1);
    },
  );

  test.skipIf(lacks('shared')).each([...pairOf('RTWIBSE'), ...pairOf('RTWIBStat'), ...cameras])(
    'draws what nona draws, crops and masks included: %s',
    async (original) => {
      const folder = scratch();
      const [file, picture, result] = ['small.pto', 'still.png', 'view.png'].map((name) => join(folder, name));
      const crop = readProject(original).output.crop;
      execFileSync('pano_modify', [`--canvas=${Math.ceil(40_000 / crop.width)}%`, '-o', file, original]);
      // Exposure and colour are no part of the geometry.
      writeFileSync(file, readFileSync(file, 'utf8').replace(/ E(ev|r|b)?[\d.]+(?= )/g, ''));
      const project = readProject(file);
      const source = resize(noise(12, 8), project.images[0]);
      await encoder(source).png({ compressionLevel: 1 }).toFile(picture);
      const still = await readStillFile(picture);
      for (const [index, image] of project.images.entries()) {
        const inputs = project.images.map(() => picture);
        execFileSync('nona', ['-m', 'PNG', '-i', String(index), '-o', result, file, ...inputs], { stdio: 'ignore' });
        const theirs = await decodePicture(await sharp(result).flatten({ background: 'black' }).toBuffer());
        const [ours] = await dewarp(still, [mapProjects([{ ...project, images: [image] }], { source })]);
        expect(meanDifference(ours, theirs)).toBeLessThan(1);
      }
    },
  );
});

test.skipIf(lacks('shared'))("looks like the author's picture of his classroom", async () => {
  const view = await rendered(pairOf('RTWIBSE'), await decodePicture(bilderskript('fisheye.jpg')), true);
  const theirs = await sharp(bilderskript('fisheye_flat_pc.png')).flatten({ background: 'black' }).toBuffer();
  const small = { width: 150, height: 104 };
  expect([view.width, view.height]).toEqual([1493, 1038]);
  expect(meanDifference(resize(view, small), resize(await decodePicture(theirs), small))).toBeLessThan(6);
});

const halves = painted(200, 100, (x) => (x < 100 ? 50 : 200));
const horizonOf = (view: Picture) => [5, 30, 50, 95].map((share) => at(view, (share * view.width) / 100, 50));

test('takes each direction from the lens that faces it', async () => {
  const lenses = 'i w200 h100 f2 v400 d-50 S0,100,0,100 n"a"\ni w200 h100 f2 v=0 y180 d50 S100,200,0,100 n"a"\n';
  expect(horizonOf(await rendered([saved(`p f2 w200 h100 v360\n${lenses}`)], halves))).toEqual([200, 50, 50, 200]);
});

test('takes the pictures of a rig side by side, or only the first', async () => {
  const file = saved('p f2 w200 h100 v360\ni w100 h100 f2 v200 n"front"\ni w100 h100 f2 v200 y180 n"back"\n');
  expect(horizonOf(await rendered([file], halves))).toEqual([200, 50, 50, 200]);
  const front = painted(100, 100, () => 50);
  expect(horizonOf(await rendered([file], front))).toEqual([0, 50, 50, 0]);
});

test('mirrors the finished view', async () => {
  const picture = resize(noise(20, 10), halves);
  const view = await rendered([saved(PLAIN)], picture);
  const flipped = painted(120, 80, (x, y, channel) => at(view, 119 - x, y, channel));
  expect(largestDifference(await rendered([saved(PLAIN)], picture, true), flipped)).toBeLessThanOrEqual(2);
});

test('reads a project as Windows and a German locale save it', () => {
  const plain = PLAIN.replace('r3', 'r3.5');
  const windows = Buffer.from(`\ufeff${plain.replace('3.5', '3,5').replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(readProject(saved(windows)).images).toEqual(readProject(saved(plain)).images);
});

test.each([
  ['', /hall.pto has no output/],
  ['p f0 w120 h80 v70\n', /has no image/],
  [PLAIN.slice(0, -16), /hall.pto:2 +the file is cut off/],
  [PLAIN.slice(0, -6), /hall.pto:2 +the file is cut off/],
  [PLAIN.replace('y25', 'y2x'), /hall.pto:2 +y is "2x", which is no number/],
  [PLAIN.replace('y25', 'ynan'), /"ynan" has no value/],
  [PLAIN.replace(' v70', ''), /hall.pto:1 +the value v is missing/],
  [PLAIN.replace('v70', 'v180'), /rectilinear picture cannot span v180/],
  [PLAIN.replace('f0', 'f19'), /f19 is not supported: use rectilinear/],
  [PLAIN.replace('w120', 'w0'), /no size in pixels/],
  [PLAIN.replace('w120 h80', 'w90000 h90000'), /above the limit of 200 megapixels/],
  [PLAIN.replace('v70', 'v70 S300,400,0,9'), /crop S lies outside/],
  [PLAIN.replace('v360', 'v=0'), /v=0 leads to no image's value/],
  [PLAIN.replace('v360', 'v=7'), /v=7 leads to no image's value/],
])('says in one line what is wrong with a broken project (%#)', (text, message) => {
  expect(() => readProject(saved(text))).toThrow(refusal(message));
});

test('refuses a still of another shape, and projects that do not fit each other', () => {
  const project = readProject(saved(PLAIN));
  expect(() => mapProjects([project], { source: { width: 64, height: 48 } })).toThrow(
    /200×100, but the still has 64×48/,
  );
  expect(() => mapProjects([project, project], { source: halves })).toThrow(/the output of .* has 120×80/);
});
