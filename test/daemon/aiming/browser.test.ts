import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { type Corners, type Point, radians } from '../../../capture/index.js';
import { BOARD } from '../../../cli/demo/hall.js';
import { writeStills } from '../../../cli/demo/index.js';
import { openAimingPage } from '../../../daemon/index.js';
import { eachCorner, readRoom } from '../../../inference/index.js';
import { frameOf } from '../../../inference/room/stage.js';
import { browserForThisFile } from '../../support/browser.js';
import { testIntake } from '../../support/lectures.js';
import { lacks } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';
import { smallLecture } from '../../support/small-lecture.js';
import { snapshotCamera } from '../../support/stand-in-camera.js';
import { testDaemon } from '../device.js';
import { ON_LOOPBACK } from './phone.js';

const open = browserForThisFile();
const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true, deviceScaleFactor: 2 };
/** With its back to the board, whose right end lies just past the seam. */
const CAMERA = { lens: { kind: 'equirectangular' }, width: 2048, height: 1024, distance: 300, yaw: 175 } as const;

const TRUE_CORNERS = eachCorner(frameOf(BOARD), ([right, down]): Point => {
  const [x, y] = [BOARD.left + right, BOARD.top + down];
  const longitude = Math.atan2(x, CAMERA.distance) - radians(CAMERA.yaw);
  const latitude = Math.atan2(y, Math.hypot(x, CAMERA.distance));
  return [((longitude / 2 / Math.PI + 1.5) % 1) * CAMERA.width, (latitude / Math.PI + 0.5) * CAMERA.height];
});

test.skipIf(lacks('chromium'))(
  'on a phone, a technician drags a corner across the seam and confirms the room',
  async () => {
    const [data, { brokerUrl }] = [scratch(), await testIntake()];
    const [file] = await writeStills(scratch(), { camera: CAMERA, moments: [smallLecture().moments[11]], interval: 2 });
    let still = readFileSync(file);
    const [a, b, c, d] = TRUE_CORNERS;
    const tooShort: Corners = [a, [2030, b[1]], c, d];
    const surfaces = [{ name: 'board-1', kind: 'board', corners: tooShort }];
    writeFileSync(join(data, 'room.yaml'), JSON.stringify({ size: [2048, 1024], lens: CAMERA.lens, surfaces }));
    const camera = await snapshotCamera(() => still);
    const device = await testDaemon({ camera: camera.url, broker: brokerUrl, ...ON_LOOPBACK }, { data });
    const page = await open((await openAimingPage(data)).links[0], PHONE);
    // A simulated tap is lost if a picture arrives meanwhile and moves the button.
    async function tap(name: string, within = page) {
      const button = within.getByRole('button', { name, exact: true });
      await button.click({ trial: true });
      await button.dispatchEvent('click');
    }
    const card = (name: string) => page.getByRole('region', { name, exact: true });

    await expect.poll(() => card('board-1').innerText()).toMatch(/Too far away.*move the camera to.*In focus/s);
    expect(page.url()).not.toContain('token');

    await tap('Drag corners');
    const middleOf = async (corner: string) => {
      const { x, y, width, height } = await page.getByLabel(`${corner} corner`, { exact: true }).boundingBox();
      return { x: x + width / 2, y: y + height / 2 };
    };
    // The window is level and flat, so the board's right side is upright in it.
    const [from, below] = [await middleOf('Top right'), await middleOf('Bottom right')];
    const touch = await page.context().newCDPSession(page);
    await touch.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: [from] });
    await touch.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: [{ x: below.x, y: from.y }] });
    await page.getByRole('img', { name: 'Top right corner, magnified' }).waitFor();
    // A finger rests before it lifts. Otherwise Chromium sees a fling, and spends the next tap on stopping that.
    await page.waitForTimeout(500);
    await touch.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    await tap('Done');

    async function add(button: string, position: { x: number; y: number }) {
      await tap(button);
      await page.getByLabel('Place it here').tap({ position });
      await page.getByLabel('Top left corner', { exact: true }).waitFor();
      await tap('Done');
    }
    await add('Add a board', { x: 100, y: 90 });
    await tap('Remove', card('board-2'));
    await add('Blank an area', { x: 195, y: 110 });
    await add('Add a screen', { x: 36, y: 88 });
    const rename = async (name: string) => {
      await card('screen-1').getByLabel('Name').fill(name);
      await page.keyboard.press('Enter');
    };
    await rename('Board-1');
    await page.getByRole('alert').getByText('give each surface its own name').waitFor();
    await rename('Beamer Süd');
    await card('Beamer Süd').waitFor();
    still = await sharp(still).blur(2).jpeg().toBuffer();
    await card('board-1').getByText('clean the lens').waitFor();
    expect(readRoom(join(data, 'room.yaml')).surfaces).toEqual(surfaces);

    await tap('Confirm the room');
    await page.getByText('Lectures use this room').waitFor();
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);
    const room = readRoom(join(data, 'room.yaml'));
    expect(room).toMatchObject({
      confirmed: true,
      surfaces: [{ kind: 'board' }, { name: 'Beamer Süd', kind: 'screen' }],
    });
    expect(room.blanked).toHaveLength(1);
    const misses = room.surfaces[0].corners.map(([x, y], i) =>
      Math.hypot(x - TRUE_CORNERS[i][0], y - TRUE_CORNERS[i][1]),
    );
    expect(Math.max(...misses)).toBeLessThan(10);
    await device.reaches({ room: { isConfirmed: true } });

    await tap('Close');
    await page.getByText('The page has closed').waitFor();
    expect(await page.locator('img').count()).toBe(0);
  },
);
