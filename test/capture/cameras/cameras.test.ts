import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openCamera } from '../../../capture/index.js';
import { createLog, InputError } from '../../../common/index.js';
import { lacks } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';
import { firstOf, numberedJpeg, serve } from '../../support/stand-in-camera.js';
import { rtspCamera } from './rtsp-camera.js';

const open = (url: string, interval = 0.01) => openCamera(url, { interval, log: createLog('silent') });

async function folderWith(names: string[]) {
  const folder = scratch();
  for (const [i, name] of names.entries()) writeFileSync(join(folder, name), await numberedJpeg(i));
  return folder;
}

test.each(['ftp://me:hunter2@cam', 'stills', 'osc://', 'http://me:hunter2#@', 'command:', 'folder:/no/such/folder'])(
  'refuses the address %s as bad input, without its password',
  (url) => {
    expect(() => open(url)).toThrow(InputError);
    expect(() => open(url)).not.toThrow('hunter2');
  },
);

test('fetches snapshots behind a login and a redirect, no faster than the interval', async () => {
  let taken = 0;
  const host = await serve(async ({ url, headers }, response) => {
    if (headers.authorization !== `Basic ${btoa('me:a:b')}`) response.writeHead(401, { 'WWW-Authenticate': 'Basic' });
    else if (url === '/old') response.writeHead(302, { Location: '/new?channel=1' });
    response.end(url === '/new?channel=1' ? await numberedJpeg(taken++) : '');
  });
  const begun = performance.now();
  const stills = await firstOf(3, open(`http://me:a%3Ab@${host}/old`, 0.2).stills());
  expect(performance.now() - begun).toBeGreaterThan(390);
  expect(stills.map(({ width, height }) => [width, height])).toEqual(Array(3).fill([64, 48]));
  expect(new Set(stills.map(({ name }) => name)).size).toBe(3);
});

test.each(['cp "$still" {file}', 'echo Saving; cp "$still" "{file}"', 'cat "$still"'])(
  'takes a still with the command %s, and leaves no copy of it',
  async (command) => {
    const runtime = scratch();
    vi.stubEnv('RUNTIME_DIRECTORY', runtime);
    onTestFinished(() => void vi.unstubAllEnvs());
    const still = join(await folderWith(['a b.jpg']), 'a b.jpg');
    const [{ bytes }] = await firstOf(1, open(`command:still='${still}'; ${command}`).stills());
    expect(bytes).toEqual(readFileSync(still));
    expect(readdirSync(runtime)).toEqual([]);
  },
);

test("passes on a command's complaint, without passwords", async () => {
  const camera = open('command:echo "no answer from http://me:hunter2@cam/?pwd=hunter2" >&2; exit 7');
  await expect(firstOf(1, camera.stills())).rejects.toThrow(
    'The camera command:echo fails with exit code 7: no answer from http://me:***@cam/?pwd=***',
  );
});

test.each([
  ['rpicam:?quality=80&hflip', 'rpicam-still', /^--nopreview (?!.*93).*--quality 80 --hflip --output \S+$/],
  ['gphoto2:?port=usb:', 'gphoto2', /^--port usb: --capture-image-and-download --force-overwrite --filename \S+$/],
])('calls the program for %s', async (url, program, expected) => {
  const folder = await folderWith(['still.jpg']);
  const script = `#!/bin/sh\ncd '${folder}'; printf %s "$*" > arguments; for last; do :; done; cp still.jpg "$last"`;
  vi.stubEnv('PATH', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(firstOf(1, open(url).stills())).rejects.toThrow(`needs the program ${program}: install it`);
  writeFileSync(join(folder, program), script, { mode: 0o755 });
  vi.stubEnv('PATH', `${folder}:/usr/bin:/bin`);
  expect(await firstOf(1, open(url).stills())).toHaveLength(1);
  expect(readFileSync(join(folder, 'arguments'), 'utf8')).toMatch(expected);
});

test.each([
  ['JPG CR2', undefined],
  ['nef jpg', undefined],
  ['CR2', 'gives only a .CR2 file: set it to JPEG'],
])('takes the JPEG of what gphoto2 downloads, with the endings %s', async (endings, fault) => {
  const folder = await folderWith(['still.jpg']);
  const script = `#!/bin/sh\ncd '${folder}'; for last; do :; done; for ending in ${endings}; do
    file=$(echo "$last" | sed "s/%C/$ending/")
    case $ending in JPG | jpg) cp still.jpg "$file" ;; *) echo 'II* raw' > "$file" ;; esac; done`;
  writeFileSync(join(folder, 'gphoto2'), script, { mode: 0o755 });
  vi.stubEnv('PATH', `${folder}:/usr/bin:/bin`);
  onTestFinished(() => void vi.unstubAllEnvs());
  const taken = await firstOf(1, open('gphoto2:').stills()).then(([{ bytes }]) => bytes, String);
  expect(taken).toEqual(fault ? expect.stringContaining(fault) : await numberedJpeg(0));
});

test.skipIf(lacks('ffmpeg'))(
  'reads an RTSP stream with ffmpeg, connects again when it breaks, and hangs up',
  async () => {
    const { host, viewers } = await rtspCamera();
    const connections = new Set();
    for await (const still of open(`rtsp://me:hunter2@${host}/live`, 0.3).stills({ onFault() {} })) {
      expect(still).toMatchObject({ width: 160, height: 120 });
      for (const viewer of viewers) connections.add(viewer);
      if (connections.size === 2) break;
      for (const viewer of viewers) viewer.destroy();
    }
    await expect.poll(() => viewers.size).toBe(0);
  },
);

test.skipIf(lacks('ffmpeg'))("keeps a stream's password out of ffmpeg's complaint", async () => {
  const host = await serve((_, response) => response.end());
  const error = await firstOf(1, open(`rtsp://me:hunter2@${host}/hunter2`).stills()).catch(String);
  expect(error).toContain(`The camera rtsp://${host} fails with exit code`);
  expect(error).not.toContain('hunter2');
});

test.skipIf(lacks('ffmpeg'))(
  "hands ffmpeg options that it knows for V4L2, and names a device that isn't there",
  async () => {
    const device = join(scratch(), 'video9');
    await expect(firstOf(1, open(`v4l2:${device}?video_size=640x480`).stills())).rejects.toThrow('No such file');
  },
);

test.each([
  ['', ['old.jpg']],
  ['?keep', ['new 10.JPG', 'new 9.JPG', 'old.jpg']],
])('takes only what arrives in a watched folder%s, in order', async (query, left) => {
  const folder = await folderWith(['old.jpg']);
  const pictures = [await numberedJpeg(9), await numberedJpeg(10)];
  const camera = openCamera(`watch:${folder}${query}`, { timeout: 0.5, log: createLog('silent') });
  const onFault = () => {
    for (const [i, bytes] of pictures.splice(0).entries()) writeFileSync(join(folder, `new ${9 + i}.JPG`), bytes);
  };
  const stills = await firstOf(2, camera.stills({ onFault }));
  expect(stills.map(({ bytes }) => bytes)).toEqual([await numberedJpeg(9), await numberedJpeg(10)]);
  expect(readdirSync(folder).sort()).toEqual(left);
});

test("replays a folder with the stills' own times, from where it was, and leaves the files", async () => {
  const names = ['IMG_20261019_094500.jpg', 'IMG_20261019_094530.jpg', 'IMG_20261019_094700.jpg'];
  const folder = await folderWith(names);
  const secondsAfter = async (after?: string) =>
    (await firstOf(9, open(`folder:${folder}`).stills({ after }))).map(({ seconds }) => seconds);
  expect(await secondsAfter()).toEqual([0, 30, 120]);
  expect(await secondsAfter(names[0])).toEqual([30, 120]);
  expect(await secondsAfter('from another folder.jpg')).toEqual([0, 30, 120]);
  expect(readdirSync(folder)).toEqual(names);
});
