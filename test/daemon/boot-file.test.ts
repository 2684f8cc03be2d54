import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readDeviceConfig } from '../../daemon/config.js';
import { setUpFromBootFile } from '../../daemon/setup/index.js';
import { readRoom } from '../../inference/index.js';
import { tafelbild } from '../support/command.js';
import { scratch } from '../support/scratch.js';

const SETTINGS = 'device: Hörsaal 1\ncamera: "rpicam:"\nbroker:\n  url: mqtt://H1:s3cret@collector:1883\n';

function cardWith(files: Record<string, string | Buffer>, { place = 'boot/firmware', root = scratch() } = {}) {
  const boot = join(root, place);
  mkdirSync(boot, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(boot, name), content);
  async function boots() {
    const failures = [];
    for await (const finding of setUpFromBootFile(root)) if (finding.verdict === 'failed') failures.push(finding.text);
    return failures;
  }
  const config = () => readDeviceConfig({ data: root, config: join(root, 'etc/tafelbild/device.yaml') });
  return { root, boot, boots, config, report: () => readFileSync(join(boot, 'tafelbild-report.txt'), 'utf8') };
}

test('at boot the device takes the file, and leaves nothing of the password on the partition', async () => {
  const { root, boot, config, report } = cardWith({ 'tafelbild-H1.yaml': SETTINGS, '._tafelbild-H1.yaml': 'macOS' });
  linkSync(join(boot, 'tafelbild-H1.yaml'), join(root, 'undeleted'));
  expect((await tafelbild(['setup', '--boot', '--root', root])).code).toBe(0);
  expect(config()).toMatchObject({ device: 'Hörsaal 1', broker: { url: expect.stringContaining('s3cret') } });
  expect(readdirSync(boot).sort()).toEqual(['._tafelbild-H1.yaml', 'tafelbild-report.txt']);
  expect(new Set(readFileSync(join(root, 'undeleted')))).toEqual(new Set([0]));
  expect(report()).toMatch(/Hall +Hörsaal 1/);
  expect(report()).not.toContain('s3cret');
});

test('a later file, renamed and saved by Notepad, changes the password and keeps the camera', async () => {
  const { root, boots, config } = cardWith({ 'tafelbild.yaml': SETTINGS }, { place: 'boot' });
  await boots();
  const text = '\ufeffbroker:\r\n  url:\u00a0mqtt://H1:newer@collector:1883\r\n';
  cardWith({ 'Tafelbild-H1 (1).YAML.txt': Buffer.from(text, 'utf16le') }, { place: 'boot', root });
  expect(await boots()).toEqual([]);
  expect(config()).toMatchObject({ camera: { url: 'rpicam:' }, broker: { url: expect.stringContaining('newer') } });
});

test("a card that moves to another hall keeps its blanked areas, but not the old hall's confirmation or settings", async () => {
  const { root, boots } = cardWith({ 'tafelbild.yaml': SETTINGS });
  await boots();
  const [room, settings] = ['room.yaml', 'settings.json'].map((name) => join(root, 'var/lib/tafelbild', name));
  const blanked = 'blanked: [[[0, 0], [9, 0], [9, 9], [0, 9]]]';
  writeFileSync(room, `size: [64, 48]\nlens: { kind: flat, fov: 70 }\nsurfaces: []\n${blanked}\nconfirmed: true`);
  writeFileSync(settings, '{}');
  const afterBootWith = async (text: string) => {
    await cardWith({ 'tafelbild.yaml': text }, { root }).boots();
    return [readRoom(room).confirmed, existsSync(settings), readRoom(room).blanked?.length];
  };
  expect(await afterBootWith(SETTINGS)).toEqual([true, true, 1]);
  expect(await afterBootWith('device: H2')).toEqual([undefined, false, 1]);
});

test.each([
  [{ 'tafelbild.yaml': SETTINGS.replace('rpicam:', 'webcam') }, /tafelbild.yaml:2 {2}camera is "webcam": begin with/],
  [{ 'tafelbild.yaml': '' }, /is empty/],
  [{ 'tafelbild-H1.yaml': SETTINGS, 'tafelbild-H2.yaml': SETTINGS }, /tafelbild-H1.yaml and tafelbild-H2.yaml/],
])('what cannot be taken stays on the card, with the cause beside it: %#', async (files, cause) => {
  const { boot, boots, config, report } = cardWith(files);
  expect(await boots()).toHaveLength(1);
  expect(report()).toMatch(cause);
  expect(readdirSync(boot)).toEqual(expect.arrayContaining(Object.keys(files)));
  expect(config).toThrow('does not exist');
});

test('a file that a power cut left half erased is removed, and a boot without a file changes nothing', async () => {
  const { root, boot, boots } = cardWith({ 'tafelbild.yaml': Buffer.alloc(80) });
  expect([await boots(), await boots()]).toEqual([[], []]);
  expect([readdirSync(root), readdirSync(boot)]).toEqual([['boot'], ['tafelbild-report.txt']]);
});
