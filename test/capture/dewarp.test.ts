import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromAngles } from '../../capture/geometry/direction.js';
import {
  type Direction,
  decodeFor,
  decodeStill,
  dewarp,
  dot,
  type Lens,
  mapBy,
  mapView,
  normalised,
  opticsOf,
  type Point,
  planeOf,
  type Quad,
  RegionDecoder,
  radians,
  regionFor,
  remap,
  resize,
} from '../../capture/index.js';
import {
  at,
  encoder,
  largestDifference,
  meanDifference,
  noise,
  painted,
  readFrame,
  seeded,
  sides,
  stillFrom,
} from './pictures.js';

const size = { width: 400, height: 200 };
const circleAt = (x: number) => ({ centre: [x, 100] as Point, radius: 100 });
const [left, right] = [circleAt(100), circleAt(300)];

/** Each lens, and a direction with the place where it must show. */
const lenses: [string, Lens, Direction, Point][] = [
  ['a flat lens', { kind: 'flat', fov: 90 }, [1, -0.25, 1], [400, 50]],
  ['a fisheye', { kind: 'fisheye', fov: 180, ...left }, [0, 1, 1], [100, 150]],
  ['two fisheyes', { kind: 'dual-fisheye', fov: 180, circles: [left, right] }, [-1, 0, -1], [350, 100]],
  ['two fisheyes, one covered', { kind: 'dual-fisheye', fov: 200, circles: [right] }, [1, 0, 0], [390, 100]],
  ['a panorama', { kind: 'equirectangular' }, [1, -1, 0], [300, 50]],
  [
    'part of a panorama',
    { kind: 'equirectangular', area: { left: 0.375, top: 0.25, width: 0.5, height: 0.5 } },
    [1, 0, 0],
    [300, 100],
  ],
];

test.each(lenses)('finds a direction in %s, and the direction again from there', (_, lens, direction, place) => {
  const optics = opticsOf(lens, size);
  expect(optics.toPoint(normalised(direction))).toEqual(place.map((value) => expect.closeTo(value, 6)));
  expect(dot(optics.toDirection(place), normalised(direction))).toBeCloseTo(1, 9);
});

/** A wall of 2 by 1, with its left end further away, in the direction `yaw`. */
function wallAt(yaw: number) {
  const [cos, sin] = [Math.cos(radians(yaw)), Math.sin(radians(yaw))];
  const toward = (u: number, v: number): Direction => {
    const [x, y, z] = [1.6 * (u - 0.5), v - 0.6, 2.6 - 1.2 * u];
    return normalised([x * cos + z * sin, y, z * cos - x * sin]);
  };
  return { toward, quad: [toward(0, 0), toward(1, 0), toward(1, 1), toward(0, 1)] as Quad };
}

test("works out a rectangle's true shape from its corners", () => {
  expect(planeOf(wallAt(40).quad).aspect).toBeCloseTo(2, 9);
});

const shadeOf = (direction: Direction, channel: number) => 128 + 120 * Math.sin(4 * direction[channel]);

test.each([
  ...lenses.map(([name, lens]) => [name, lens, 0] as const),
  ['a panorama, across its seam', lenses[4][1], 180] as const,
  ['two fisheyes, across their rims', { ...lenses[2][1], fov: 200 } as Lens, 90] as const,
])('shows a slanted wall square on through %s', async (_, lens, yaw) => {
  const optics = opticsOf(lens, size);
  const world = painted(400, 200, (x, y, channel) => shadeOf(optics.toDirection([x + 0.5, y + 0.5]), channel));
  const { toward, quad } = wallAt(yaw);
  const maps = [false, true].map((mirror) => mapView({ optics, quad, size: { width: 80, height: 40 }, mirror }));
  const [view, mirrored] = await dewarp(await readFrame(world), maps);
  const wall = painted(80, 40, (x, y, channel) => shadeOf(toward((x + 0.5) / 80, (y + 0.5) / 40), channel));
  expect(largestDifference(view, wall)).toBeLessThanOrEqual(5);
  const flipped = painted(80, 40, (x, y, channel) => at(wall, 79 - x, y, channel));
  expect(largestDifference(mirrored, flipped)).toBeLessThanOrEqual(5);
});

test('leaves black what a covered lens would have shown', async () => {
  const quad = [-0.3, 0.3].flatMap((down) => [1.2, 2.4].map((aside) => fromAngles(aside, down)));
  const optics = opticsOf(lenses[3][1], size);
  const map = mapView({ optics, quad: [quad[0], quad[1], quad[3], quad[2]], size: { width: 80, height: 40 } });
  const [view] = await dewarp(await readFrame(painted(400, 200, () => 200)), [map]);
  expect([at(view, 5, 20), at(view, 75, 20)]).toEqual([200, 0]);
});

const hall = resize(noise(40, 20), { width: 640, height: 320 });
const jpeg = await encoder(hall).jpeg({ quality: 92 }).toBuffer();
const windowOn = (source, x: number, y: number, width: number, height: number, stride = 1) =>
  mapBy((point) => [x + point[0] * stride, y + point[1] * stride], { size: { width, height }, source });

test('gives the same views from a part of a JPEG as from all of it, whatever was looked at before', async () => {
  const picture = await decodeStill(await stillFrom(jpeg));
  const whole = { picture, region: { ...picture, left: 0, top: 0 }, halvings: 0 };
  const stretch = fc.tuple(fc.nat(100), fc.nat(60), sides(60), sides(40));
  const property = fc.asyncProperty(fc.nat(400), fc.nat(200), stretch, async (x, y, [right, down, width, height]) => {
    const still = await stillFrom(Uint8Array.from(jpeg));
    for (const map of [
      windowOn(still, x + 0.3, y, 140, 90),
      windowOn(still, x + right, y + down + 0.6, width, height),
    ]) {
      const [view] = await dewarp(still, [map]);
      expect(largestDifference(view, remap(whole, map))).toBeLessThanOrEqual(1);
    }
  });
  await fc.assert(property, seeded(30));
});

test('decodes a small view from a reduced part of the JPEG', async () => {
  const still = await stillFrom(jpeg);
  const map = windowOn(still, 200, 100, 50, 25, 4);
  const decoded = await decodeFor(still, [map]);
  expect([decoded.picture.width, decoded.picture.height]).toEqual([52, 27]);
  const plain = remap({ picture: hall, region: { ...hall, left: 0, top: 0 }, halvings: 0 }, map);
  expect(meanDifference(remap(decoded, map), plain)).toBeLessThan(6);
});

test('decodes a region to the same bytes, whatever was cut or decoded before', async () => {
  const still = await stillFrom(
    await encoder(resize(noise(320, 160), { width: 1280, height: 640 }))
      .jpeg()
      .toBuffer(),
  );
  const place = fc.tuple(fc.nat(900), fc.nat(400), sides(40), sides(20));
  const property = fc.asyncProperty(
    place,
    fc.nat(99),
    fc.constantFrom(1, 4, 8),
    async ([x, y, width, height], more, stride) => {
      const map = windowOn(still, x + 0.3, y, width, height, stride);
      const around = regionFor(still, [map, windowOn(still, x + more, y + more, 30, 12, stride)]);
      const [fresh, used] = [new RegionDecoder(still), new RegionDecoder(still)];
      await used.readBlockLevels(around.region);
      await used.decode(around);
      const [first, second] = await Promise.all(
        [fresh, used].map((regions) => regions.decode(regionFor(still, [map]))),
      );
      expect(largestDifference(remap(first, map), remap(second, map))).toBe(0);
    },
  );
  await fc.assert(property, seeded(40));
});

test('gives the same view of a large region in strips, also across the seam of a panorama', async () => {
  const still = await stillFrom(
    await encoder(resize(noise(200, 100), { width: 4000, height: 2000 }))
      .jpeg()
      .toBuffer(),
  );
  const map = mapBy(([x, y]) => [(3000 + 2.5 * x) % 4000, 100 + 2.5 * y], {
    size: { width: 1000, height: 700 },
    source: still,
  });
  const [view] = await dewarp(still, [map]);
  expect(largestDifference(view, remap(await decodeFor(still, [map]), map))).toBeLessThanOrEqual(1);
});
