import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../common/index.js';
import { readDeviceConfig } from '../../daemon/config.js';
import { draftConfig } from '../../daemon/setup/config-file.js';
import { readRoom } from '../../inference/index.js';
import { loadBroker } from '../../sync/index.js';
import { freePort } from '../support/brokers.js';
import { tafelbild } from '../support/command.js';
import { silent, testIntake } from '../support/lectures.js';
import { lacks } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { gpiodBoard } from './board.js';
import { hallCamera, SHOWING, smallLectureForThisFile, testDaemon } from './device.js';

const lecture = smallLectureForThisFile();

/** Runs `setup` or `doctor`, and gives the first finding of each topic. */
async function findingsOf(...args: string[]) {
  const { code, stdout, stderr } = await tafelbild([...args, '--json']);
  const findings = stdout.split('\n').flatMap((line) => (line ? JSON.parse(line) : []));
  return { code, stderr, ...Object.fromEntries(findings.reverse().map((finding) => [finding.topic, finding])) };
}

const saying = (verdict: string, text: RegExp, fix?: RegExp) => ({
  verdict,
  text: expect.stringMatching(text),
  ...(fix && { fix: expect.stringMatching(fix) }),
});

test('setup under another root writes the config, the user, the unit, a test still and the survey', async () => {
  const [root, enrolment] = [scratch(), join(scratch(), 'enrolment.yaml')];
  const { brokerUrl } = await testIntake();
  const camera = await hallCamera(lecture.stills, { at: SHOWING.firstBoard });
  writeFileSync(enrolment, `device: Hörsaal 1\nbroker:\n  url: ${brokerUrl}\n`);
  expect(await findingsOf('setup', '--root', root, '--config', enrolment, '--camera', camera.url)).toMatchObject({
    code: 0,
    Camera: saying('ok', /1280×720/),
    Broker: { verdict: 'ok' },
    Service: { verdict: 'skipped' },
  });

  const config = join(root, 'etc/tafelbild/device.yaml');
  expect(readDeviceConfig({ data: root, config })).toMatchObject({ device: 'Hörsaal 1', camera: { url: camera.url } });
  expect(readFileSync(config, 'utf8')).toContain('# Stills show the audience.');
  expect(statSync(config).mode & 0o777).toBe(0o640);
  expect(readFileSync(join(root, 'etc/sysusers.d/tafelbild.conf'), 'utf8')).toMatch(/^u tafelbild /);
  expect(readFileSync(join(root, 'etc/systemd/system/tafelbild.service'), 'utf8')).toContain(
    `ExecStart="${process.execPath}" "${packagePath('dist/cli/main.js')}" daemon`,
  );
  expect(readRoom(join(root, 'var/lib/tafelbild/room.yaml')).surfaces).toHaveLength(2);
  expect(readdirSync(join(root, 'run/tafelbild-setup'))).toEqual(['room.jpg', 'still.jpg']);
});

test('setup without a camera says so and writes nothing', async () => {
  const root = scratch();
  expect(await findingsOf('setup', '--root', root, '--broker', 'mqtt://127.0.0.1')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('give --camera URL'),
  });
  expect(readdirSync(root)).toEqual([]);
});

test("a second setup keeps the technician's settings and comments, and takes text as text", () => {
  const file = join(scratch(), 'device.yaml');
  writeFileSync(file, '# Left of the door\ncamera: "rpicam:"\nbroker: mqtt://a\nkeepStills: 2 h\n');
  const { text, config } = draftConfig(file, { device: 'H1: #2', interval: 5 });
  expect(text).toContain('# Left of the door');
  expect(config).toMatchObject({ device: 'H1: #2', camera: { url: 'rpicam:', interval: 5 }, keepStills: 7_200_000 });
});

test("a camera's folder is meant from where it was typed, and in the config from the config's folder", () => {
  const folder = scratch();
  const file = join(folder, 'device.yaml');
  writeFileSync(file, 'camera: watch:incoming?keep\nbroker: mqtt://a\n');
  expect(draftConfig(file, {}).config.camera.url).toBe(`watch:${folder}/incoming?keep`);
  expect(draftConfig(file, { camera: 'folder:./stills' }).text).toContain(`folder:${process.cwd()}/stills`);
});

test.skipIf(lacks('systemd-analyze')).each(['tafelbild', 'tafelbild-collector'])(
  '%s.service passes systemd-analyze verify, and its exposure is rated 3 or lower',
  (name) => {
    const analyze = (...args: string[]) =>
      spawnSync('systemd-analyze', [...args, packagePath(`systemd/${name}.service`)], { encoding: 'utf8' });
    expect(analyze('verify')).toMatchObject({ status: 0, stderr: expect.not.stringContaining(name) });
    expect(analyze('security', '--offline=true', '--threshold=30').status).toBe(0);
  },
);

test.skipIf(lacks('systemctl'))("setup --collector enables the collector's unit", async () => {
  const root = scratch();
  expect(await findingsOf('setup', '--collector', '--root', root)).toMatchObject({ code: 0, Unit: { verdict: 'ok' } });
  expect(readdirSync(join(root, 'etc/systemd/system/multi-user.target.wants'))).toEqual([
    'tafelbild-collector.service',
  ]);
  expect(existsSync(join(root, 'var/lib/tafelbild-collector'))).toBe(true);
});

const doctor = (data: string, camera: string, broker: string, ...more: string[]) =>
  findingsOf('doctor', '--data', data, '--camera', camera, '--broker', broker, '--room', lecture.room, ...more);

test('doctor passes a sound device, and names the shortest interval that the board can hold', async () => {
  gpiodBoard();
  const camera = await hallCamera(lecture.stills, { at: SHOWING.firstBoard });
  expect(await doctor(scratch(), camera.url, (await testIntake()).brokerUrl)).toMatchObject({
    code: 0,
    Camera: saying('ok', /every 2 s/),
    Resolution: saying('warning', /too far away/),
    Focus: { verdict: 'ok' },
    GPIO: saying('ok', /libgpiod/),
    Clock: { text: expect.any(String) },
    Disk: { text: expect.stringContaining('free') },
    Broker: { verdict: 'ok' },
    Speed: { text: expect.stringMatching(/the shortest interval that this board can hold is [\d.]+ s$/) },
  });
});

test('doctor finds a blurred lens, an interval that is too short and a wrong password, and names the fixes', async () => {
  const camera = await hallCamera([await sharp(lecture.stills[SHOWING.firstBoard]).blur(2.5).jpeg().toBuffer()]);
  const { startBroker } = await loadBroker();
  const locked = await startBroker({ host: '127.0.0.1', port: 0, rightsOf: () => undefined, log: silent });
  onTestFinished(locked.close);
  const broker = `mqtt://H1:hunter2@127.0.0.1:${locked.port}`;
  const findings = await doctor(scratch(), camera.url, broker, '--interval', '0.01');
  expect(findings).toMatchObject({
    code: 1,
    Focus: saying('warning', /should be under/, /focus it/),
    Speed: saying('warning', /shortest interval/, /set camera.interval to/),
    Broker: saying('failed', /./, /tafelbild enrol/),
  });
  expect(JSON.stringify(findings)).not.toContain('hunter2');
});

test('doctor reports a camera and a broker that are away', async () => {
  const nowhere = `127.0.0.1:${await freePort()}`;
  expect(await doctor(scratch(), `http://${nowhere}/still.jpg`, `mqtt://${nowhere}`)).toMatchObject({
    code: 1,
    Camera: saying('failed', /The camera http/, /camera.url/),
    Broker: saying('failed', /ECONNREFUSED/, /firewall/),
    Speed: { verdict: 'skipped' },
  });
});

test('doctor takes no still while a lecture is paused', async () => {
  const [camera, { brokerUrl: broker }] = [await hallCamera(lecture.stills), await testIntake()];
  const device = await testDaemon({ camera: camera.url, broker, room: lecture.room });
  await device.tell('start');
  await device.tell('pause');
  const { asked } = camera;
  expect(await doctor(device.data, camera.url, broker)).toMatchObject({ Camera: { verdict: 'skipped' } });
  expect(camera.asked).toBe(asked);
});
