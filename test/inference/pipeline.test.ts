import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  type Box,
  crop,
  decodePicture,
  type Point,
  radians,
  readStill,
  type Still,
  scaleBox,
  within,
} from '../../capture/index.js';
import { BOARD, SCREEN } from '../../cli/demo/hall.js';
import { chalk, Script, slide, writeStills } from '../../cli/demo/index.js';
import {
  type Checkpoint,
  openPipeline,
  type PipelineOptions,
  type PipelineOutput,
  type Room,
} from '../../inference/index.js';
import { eachCorner } from '../../inference/room/room.js';
import { frameOf } from '../../inference/room/stage.js';
import { FLAT_CAMERA, smallLecture } from '../support/small-lecture.js';

const folder = mkdtempSync(join(tmpdir(), 'tafelbild-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const { width, height, lens, distance, yaw } = FLAT_CAMERA;
const { moments } = smallLecture();
const ALL_SCENES = ['board-1-1', 'board-1-2', 'slide-1', 'slide-2'];

function cornersOf(box: Box) {
  const [focal, sin, cos] = [
    width / 2 / Math.tan(radians(lens.fov) / 2),
    Math.sin(radians(yaw)),
    Math.cos(radians(yaw)),
  ];
  return eachCorner(frameOf(box), ([right, down]): Point => {
    const [x, y] = [box.left + right, box.top + down];
    const depth = x * sin + distance * cos;
    return [width / 2 + (focal * (x * cos - distance * sin)) / depth, height / 2 + (focal * y) / depth];
  });
}

const room: Room = {
  size: { width, height },
  lens,
  mirror: false,
  surfaces: [
    { name: 'board-1', kind: 'board', corners: cornersOf(BOARD) },
    { name: 'screen-1', kind: 'screen', corners: cornersOf(SCREEN) },
  ],
  stage: frameOf({ width, height }),
};

/** Some moments of the lecture, with the camera turned by so many degrees and set `back` in centimetres. */
async function filmed(turn: number, from = 0, to = moments.length, back = 0): Promise<Still[]> {
  const lecture = {
    camera: { ...FLAT_CAMERA, yaw: yaw + turn, distance: distance + back },
    moments: moments.slice(from, to),
    interval: 2,
  };
  const files = await writeStills(join(folder, `${turn}`), lecture);
  const stillOf = (file: string, i: number) =>
    readStill({ name: `${turn}-${basename(file)}`, seconds: 2 * (from + i), bytes: readFileSync(file) });
  return Promise.all(files.map(stillOf));
}

async function runOn(stills: Still[], options: PipelineOptions = {}, { isCutOff = false } = {}) {
  const pipeline = await openPipeline({ room, ...options });
  const outputs: PipelineOutput[] = [];
  const checkpoint: Checkpoint = new Map(options.checkpoint);
  for (const still of stills) outputs.push(await pipeline.next(still));
  if (isCutOff) for (const [key, part] of await pipeline.checkpoint()) checkpoint.set(key, part);
  else outputs.push(await pipeline.finish());
  await pipeline.close();
  const scenes = new Map(outputs.flatMap((output) => output.scenes).map((scene) => [scene.id, scene]));
  const [compositions, skipped] = [
    outputs.flatMap((output) => output.compositions),
    outputs.flatMap((output) => output.skipped),
  ];
  return { scenes, ids: [...scenes.keys()].sort(), compositions, skipped, checkpoint };
}

let stills: Still[];
let plain: Awaited<ReturnType<typeof runOn>>;
beforeAll(async () => {
  stills = await filmed(0);
  plain = await runOn(stills);
});

test('gives each board and each slide once, and a composition for each still', () => {
  expect(plain.ids).toEqual(ALL_SCENES);
  expect(plain.compositions.map(({ still }) => still)).toEqual(stills.map(({ name }) => name));
  expect(plain.compositions[0].boards).toEqual([{ name: 'board-1', state: 'empty', ink: 0 }]);
  expect(plain.compositions.at(-1)).toMatchObject({ boards: [{ state: 'partial' }], screens: [{ slide: 'slide-2' }] });
});

test('knows when the lecturer stands at the board', () => {
  const atBoard = plain.compositions.map(({ people }) => people.some(({ near }) => near.includes('board-1')));
  const writing = atBoard.filter((_, i) => moments[i].pose.reach);
  expect(writing.filter(Boolean).length).toBeGreaterThan(0.7 * writing.length);
  expect(atBoard.at(-1)).toBe(false);
});

test('gives the same scenes on two cores as on one', async () => {
  const { scenes, compositions } = await runOn(stills, { cores: 2 });
  expect(compositions).toEqual(plain.compositions);
  expect(scenes).toEqual(plain.scenes);
});

test('looks for a late screen at the same still on any number of cores', async () => {
  const script = new Script()
    .write(chalk('Merge sort splits the list', 20, 35, undefined, 12), 3)
    .walk(-50)
    .talk(18);
  const late = script.show(slide('Sorting', ['Compare two keys', 'Swap them if needed'])).talk(6).moments;
  const files = await writeStills(join(folder, 'late'), { camera: FLAT_CAMERA, moments: late, interval: 2 });
  const shown = await Promise.all(
    files.map((file, i) => readStill({ name: basename(file), seconds: 2 * i, bytes: readFileSync(file) })),
  );
  const [one, three] = [await runOn(shown, { room: undefined }), await runOn(shown, { room: undefined, cores: 3 })];
  expect([one.compositions[0].screens.length, one.compositions.at(-1).screens.length]).toEqual([0, 1]);
  expect(three.compositions).toEqual(one.compositions);
  expect(three.scenes).toEqual(one.scenes);
});

test('follows a camera that shifts while the board is written on', async () => {
  const { ids, compositions } = await runOn([...stills.slice(0, 9), ...(await filmed(-2, 9))]);
  expect(ids).toEqual(ALL_SCENES);
  expect(compositions.map(({ boards }) => boards[0]?.state)).toEqual(
    plain.compositions.map(({ boards }) => boards[0].state),
  );
});

test('takes nothing from stills in which the camera faces the audience', async () => {
  const turned = await filmed(180, 11, 13);
  const { ids, scenes, compositions } = await runOn(stills.toSpliced(11, 2, ...turned));
  expect(compositions.slice(11, 13)).toMatchObject(turned.map(() => ({ people: [], boards: [], screens: [] })));
  expect(ids).toEqual(ALL_SCENES);
  expect([...scenes.values()].flatMap((scene) => scene.stills).filter((name) => name.startsWith('180'))).toEqual([]);
});

test('surveys the room again when the camera has been moved, and loses no scene', async () => {
  const atRest = (from: Still[], count: number) => Array.from({ length: count }, () => from[0]);
  const moved = await filmed(-7, 13, moments.length, 70);
  const lecture = [...stills.slice(0, 13), ...atRest(moved, 4), ...moved].map((still, i) => ({
    ...still,
    seconds: 2 * i,
  }));
  const { ids, compositions } = await runOn(lecture);
  expect(compositions).toHaveLength(lecture.length);
  expect(compositions[13].boards).toEqual([]);
  expect(ids).toEqual(ALL_SCENES);
});

test('keeps a slide that was shown just before a power cut, once, whether or not it is still there', async () => {
  const { checkpoint, ids } = await runOn(stills.slice(0, 2), {}, { isCutOff: true });
  const slidesAfter = async (later: Still[]) =>
    (await runOn(later, { checkpoint })).ids.filter((id) => id.startsWith('slide'));
  expect(ids).toEqual([]);
  expect(await slidesAfter([])).toEqual(['slide-1']);
  expect(await slidesAfter(stills.slice(2, 5))).toEqual(['slide-1']);
  expect(await slidesAfter(stills.slice(-3))).toEqual(['slide-1', 'slide-2']);
});

test('goes on from a checkpoint, with the board that was written before it', async () => {
  const before = await runOn(stills.slice(0, 13), {}, { isCutOff: true });
  const after = await runOn(stills.slice(11), { checkpoint: before.checkpoint });
  expect([...new Set([...before.ids, ...after.ids])].sort()).toEqual(ALL_SCENES);
  expect(after.scenes.get('board-1-1')?.from).toBe(plain.scenes.get('board-1-1')?.from);
  expect(after.compositions).toHaveLength(stills.length - 13);
});

test('names a still of another shape and a damaged one, and goes on without them', async () => {
  const square = await readStill({ ...stills[1], bytes: await sharp(stills[1].bytes).resize(400, 400).toBuffer() });
  const damaged = { ...stills[2], bytes: stills[2].bytes.subarray(0, 3000) };
  const { skipped, compositions } = await runOn([stills[0], square, damaged, stills[3]]);
  expect(skipped).toEqual([
    expect.stringContaining(`${square.name} has 400×400`),
    expect.stringContaining(damaged.name),
  ]);
  expect(compositions.map(({ seconds }) => seconds)).toEqual([0, 6]);
});

test('nothing of a blanked area on a board or a screen reaches a page, and its edge is no ink', async () => {
  const areas = [
    { left: 560, top: 340, width: 160, height: 110 },
    { left: 1080, top: 280, width: 90, height: 60 },
  ];
  const blanked = areas.map((box) => eachCorner(frameOf(box), ([x, y]): Point => [box.left + x, box.top + y]));
  async function withSecrets(still: Still, i: number): Promise<Still> {
    const marks = areas.map(({ left, top }, at) => {
      const create = { width: 20 + (i % 5) * 8, height: 30, channels: 3, background: at ? 'red' : 'black' } as const;
      return { input: { create }, left: left + 18, top: top + 14 };
    });
    return { ...still, bytes: await sharp(still.bytes).composite(marks).png({ compressionLevel: 0 }).toBuffer() };
  }
  const lecture = await Promise.all(stills.slice(0, 13).map(withSecrets));
  const { ids, scenes } = await runOn(lecture, { room: { ...room, blanked } });
  expect(ids).toEqual(['board-1-1', 'slide-1']);
  async function darkestIn(id: string, { left, top, width, height }: Box) {
    const page = await decodePicture(scenes.get(id).page);
    const part = crop(page, within(page, scaleBox({ left, top, width, height }, page.width, page.height)));
    return part.data.reduce((darkest, level) => Math.min(darkest, level));
  }
  expect(await darkestIn('board-1-1', { left: 0.72, top: 0.5, width: 0.28, height: 0.5 })).toBeGreaterThan(240);
  expect(await darkestIn('slide-1', { left: 0.75, top: 0.7, width: 0.2, height: 0.2 })).toBeGreaterThan(100);
});
