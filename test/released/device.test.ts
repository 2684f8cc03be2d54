import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { Script, writeStills } from '../../cli/demo/index.js';
import { FLAT_CAMERA, smallLecture } from '../support/small-lecture.js';
import { type Build, type Collector, readJson } from './build.js';
import { FIXTURES, newCollector, sequenceOf, today } from './today.js';

/** What the release made of the cut-off device's folder. Only the checkpoint held its last page. */
const RELEASED = join(FIXTURES, 'notebook');
const released = readJson(RELEASED, 'notebook.json');
const [, wipedBoard, shownSlide, unwipedBoard] = released.scenes.map(({ image }) => join(RELEASED, image));

/** The same writing gives nearly 1, and other writing on the same board under 0.3. */
const SAME_WRITING = 0.75;

/** Normalised cross-correlation of the strokes, whatever the size, the background and the colour of the ink. */
async function correlation(...files: [string | Buffer, string]): Promise<number> {
  const [a, b] = await Promise.all(
    files.map(async (file) => {
      const small = () => sharp(file).greyscale().resize(192, 96, { fit: 'fill' });
      const [fine, coarse] = await Promise.all([1, 5].map((sigma) => small().blur(sigma).raw().toBuffer()));
      return Array.from(fine, (level, at) => level - coarse[at]);
    }),
  );
  const dot = (x: number[], y: number[]) => x.reduce((sum, value, at) => sum + value * y[at], 0);
  return Math.abs(dot(a, b)) / Math.sqrt(dot(a, a) * dot(b, b));
}

async function expectReleasedPages(collector: Collector): Promise<void> {
  const lectures = () => collector.json('GET', '/api/lectures');
  await expect.poll(lectures, { interval: 300 }).toMatchObject({ items: [{ ...released.lecture, state: 'finished' }] });
  const { scenes } = await collector.json('GET', `/api/lectures/${released.lecture.id}`);
  expect(scenes).toMatchObject(
    released.scenes.map(({ kind, from, parts: { marked } }) => ({
      kind,
      from: expect.closeTo(from, -1),
      parts: { marked },
    })),
  );
  for (const [at, { image }] of released.scenes.entries()) {
    const page = Buffer.from(await (await collector.ask('GET', scenes[at].image)).arrayBuffer());
    expect(await correlation(page, join(RELEASED, image)), image).toBeGreaterThan(SAME_WRITING);
  }
}

const draw = (build: Build, moments: Script['moments']) =>
  writeStills(join(build.cwd, 'stills'), { camera: FLAT_CAMERA, moments, interval: 2 });

test('the comparison of pages tells one board from the other', async () => {
  expect(await correlation(wipedBoard, unwipedBoard)).toBeLessThan(0.3);
});

test('a device cut off under the release delivers its unsent pages, and the board that only its checkpoint held', async () => {
  const build = today('device');
  const collector = await newCollector(build);
  const camera = `http://${await build.deadEnd()}/snapshot.jpg`;
  const daemon = await build.daemon('device', '--camera', camera, '--broker', collector.brokerUrl);

  await expectReleasedPages(collector);
  expect(daemon.output.stderr).not.toContain('damaged');
});

test('a lecture begun under the release goes on as one notebook, with the board that was wiped during the upgrade', async () => {
  const build = today('device');
  build.setClock({ minutesAfterStart: 3 });
  const camera = await build.camera(await draw(build, new Script().talk(1).moments));
  const collector = await newCollector(build);
  await build.daemon('device', '--camera', camera, '--broker', collector.brokerUrl);
  // To resume a lecture that is recording changes nothing, and brings a fresh status.
  const tell = async (command: string) => (await collector.json('POST', '/api/halls/H1/commands', { command })).status;
  const stills = async () => (await tell('resume')).stills;
  await expect.poll(stills, { interval: 500 }).toBeGreaterThan(sequenceOf(RELEASED).length + 3);
  expect(await tell('resume')).toMatchObject({ state: 'recording', lecture: { id: released.lecture.id } });
  await tell('stop');
  await expectReleasedPages(collector);
});

test("the release's room.yaml gives the same views of the board and the screen", async () => {
  const build = today('device');
  const [still] = await draw(build, smallLecture().moments.slice(-1));
  await build.run('dewarp', still, '--room', 'device/room.yaml', '--out', 'views');
  const views = readdirSync(join(build.cwd, 'views'), { recursive: true, encoding: 'utf8' });
  for (const [surface, page] of Object.entries({ 'board-1': unwipedBoard, 'screen-1': shownSlide })) {
    const view = views.find((name) => name.includes(surface) && name.endsWith('.png'));
    expect(await correlation(join(build.cwd, 'views', `${view}`), page), surface).toBeGreaterThan(SAME_WRITING);
  }
});
