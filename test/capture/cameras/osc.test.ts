import { expect, test } from 'vitest';
import { openCamera } from '../../../capture/index.js';
import { createLog } from '../../../common/index.js';
import { firstOf, numberedJpeg } from '../../support/stand-in-camera.js';
import { sphericalCamera } from './spherical-camera.js';

const open = (url: string) => openCamera(url, { interval: 0.01, log: createLog('silent') });
const THETA_LOGIN = 'THETAYL001:p%40ss%2Fword';
const ONLY_THE_OWNERS = ['/DCIM/holiday.jpg'];

test('logs in to a busy Theta at level 1, keeps it awake and quiet, and leaves none of its stills on the card', async () => {
  const theta = await sphericalCamera('Theta S');
  theta.busyAnswers = 1;
  const stills = await firstOf(2, open(`osc://THETAYL001:p%40ss%2Fword@${theta.host}?iso=200`).stills());
  expect(stills.map(({ bytes }) => bytes)).toEqual([await numberedJpeg(1), await numberedJpeg(2)]);
  expect(theta.options).toMatchObject({ sleepDelay: 65535, offDelay: 65535, _shutterVolume: 0, iso: 200 });
  expect([...theta.card.keys()]).toEqual(ONLY_THE_OWNERS);
});

test("deletes a Theta's raw file along with its JPEG", async () => {
  const theta = await sphericalCamera('Theta S');
  await firstOf(1, open(`osc://THETAYL001:p%40ss%2Fword@${theta.host}?fileFormat={"type":"raw%2B"}`).stills());
  expect(theta.options.fileFormat).toEqual({ type: 'raw+' });
  expect([...theta.card.keys()]).toEqual(ONLY_THE_OWNERS);
});

test('says that the login is wrong, without the password', async () => {
  const { host } = await sphericalCamera('Theta S');
  await expect(firstOf(1, open(`osc://THETAYL001:hunter2@${host}`).stills())).rejects.toThrow(
    `The camera osc://${host} refuses the login: check the user and password in its URL`,
  );
});

test('has an Insta360 stitch, brings it back from video mode, and deletes every exposure of an HDR still', async () => {
  const insta = await sphericalCamera('Insta360 X3');
  const faults = new Set();
  for await (const _ of open(`osc://${insta.host}?hdr=hdr`).stills({ onFault: (cause) => faults.add(cause) })) {
    insta.options.captureMode = 'video';
    if (insta.taken === 2) break;
  }
  expect(insta.options.photoStitching).toBe('ondevice');
  expect([...faults]).toEqual([undefined]);
  expect([...insta.card.keys()]).toEqual(ONLY_THE_OWNERS);
});

test('names a missing card', async () => {
  const insta = await sphericalCamera('Insta360 X3');
  insta.cardState = 'noCard';
  await expect(firstOf(1, open(`osc://${insta.host}`).stills())).rejects.toThrow('has no memory card');
});

test('deletes the still that was under way at the stop', async () => {
  const insta = await sphericalCamera('Insta360 X3');
  const stop = new AbortController();
  const stills = firstOf(1, open(`osc://${insta.host}`).stills({ signal: stop.signal }));
  await expect.poll(() => insta.taken, { interval: 5 }).toBe(1);
  stop.abort();
  await stills;
  expect([...insta.card.keys()]).toEqual(ONLY_THE_OWNERS);
});

test('goes on, and says so, when pictures cannot be deleted; and deletes them later', async () => {
  const insta = await sphericalCamera('Insta360 X3');
  insta.canDelete = false;
  const faults = [];
  for await (const _ of open(`osc://${insta.host}`).stills({ onFault: (cause) => faults.push(cause) })) {
    if (insta.canDelete) break;
    insta.canDelete = true;
  }
  expect(faults).toEqual([expect.stringContaining('keeps pictures on its card'), undefined]);
  expect([...insta.card.keys()]).toEqual(ONLY_THE_OWNERS);
});

test.each([
  { status: 503, body: '{"state": "error", "error": {"code": "unexpected"}}' },
  { status: 500, body: 'Internal Server Error' },
])('gives up a picture of which a Theta says $body, and takes the next', async (answer) => {
  const theta = await sphericalCamera('Theta Z1');
  theta.firstPictureAnswer = answer;
  const [{ bytes }] = await firstOf(1, open(`osc://${THETA_LOGIN}@${theta.host}`).stills());
  expect(bytes).toEqual(await numberedJpeg(2));
});

test('passes on what a Theta says is wrong with it', async () => {
  const theta = await sphericalCamera('Theta Z1');
  theta.cameraError = ['NO_DATE_SETTING', 'NO_MEMORY'];
  await expect(firstOf(1, open(`osc://${THETA_LOGIN}@${theta.host}`).stills())).rejects.toThrow(
    'has a full memory (NO_MEMORY): delete pictures from it',
  );
});

test.each([
  ['', ['ApplySave', 'ApplyLoad']],
  ['?_topBottomCorrection=Disapply', ['Disapply', 'Disapply']],
])('has a Theta%s stitch and level each still like the first, without a self-timer', async (query, levelling) => {
  const theta = await sphericalCamera('Theta Z1');
  await firstOf(2, open(`osc://${THETA_LOGIN}@${theta.host}${query}`).stills());
  expect(theta.takenWith).toMatchObject(
    levelling.map((_topBottomCorrection) => ({ _topBottomCorrection, _imageStitching: 'static', exposureDelay: 0 })),
  );
});

test('mutes an Insta360, and advises on what cannot be set from afar', async () => {
  const [insta, theta] = await Promise.all([sphericalCamera('Insta360 X3'), sphericalCamera('Theta Z1')]);
  theta.cameraError = ['HIGH_TEMPERATURE_WARNING'];
  const cameras = [open(`osc://${insta.host}`), open(`osc://${THETA_LOGIN}@${theta.host}`)];
  await Promise.all(cameras.map((camera) => firstOf(1, camera.stills())));
  expect(insta.takenWith).toMatchObject([{ _MuteEnable: 1 }]);
  expect(cameras.map(({ advice }) => advice)).toMatchObject([
    [{ text: expect.stringContaining('may switch itself off'), fix: expect.stringContaining('power-off') }],
    [{ text: expect.stringContaining('is too hot') }],
  ]);
});
