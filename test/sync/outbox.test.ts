import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ADMIN } from '../../collector/index.js';
import { openDatabase } from '../../common/index.js';
import { openOutbox, UnreadableFiles } from '../../sync/index.js';
import { hashesOf, lectureHeader, noiseScenes, storedPages, testHall, testIntake } from '../support/lectures.js';
import { scratch } from '../support/scratch.js';

function recordOffline(scenes) {
  const folder = scratch();
  const outbox = openOutbox(folder);
  outbox.beginLecture(lectureHeader());
  outbox.addScenes('L1', scenes);
  outbox.endLecture('L1');
  outbox.close();
  return folder;
}

test.for([
  ['missing', (file) => rmSync(file)],
  ['empty', (file) => writeFileSync(file, '')],
  ['overwritten', (file) => writeFileSync(file, 'x'.repeat(9000))],
  ['cut short', (file) => writeFileSync(file, readFileSync(file).subarray(0, 6000))],
  ['damaged inside', (file) => writeFileSync(file, readFileSync(file).fill(7, 4096))],
] as const)('unsent pages are sent when the database is %s', async ([, damage]) => {
  const scenes = await noiseScenes(3);
  const folder = recordOffline(scenes);
  damage(join(folder, 'outbox.db'));
  const { brokerUrl, store } = await testIntake();
  const whenFinished = [];
  store.events.on('lecture-finished', () => whenFinished.push(storedPages(store)));

  await testHall(brokerUrl, { folder }).uplink.drained();

  expect(whenFinished).toEqual([hashesOf(scenes)]);
  expect(store.lectures.get(ADMIN, 'L1').title).toBe('Regression');
});

const keptIn = (folder: string, ending: string) =>
  readdirSync(join(folder, 'unreadable'), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => readFileSync(join(folder, 'unreadable', name)));

test.for([
  ['overwritten', (file) => writeFileSync(file, 'x'.repeat(9000)), 'not a database'],
  ['from a newer release', (file) => openDatabase(file).exec('UPDATE formats SET version = 99').close(), 'newer'],
] as const)('a database that is %s is kept, and is a fault with its cause', async ([, damage, cause]) => {
  const folder = recordOffline(await noiseScenes(1));
  const file = join(folder, 'outbox.db');
  damage(file);
  const [bytes, unreadable] = [readFileSync(file), new UnreadableFiles(folder)];

  const outbox = openOutbox(folder, { unreadable });

  expect(unreadable.fault).toMatch(new RegExp(`^${file} cannot be read: .*${cause}`));
  expect(keptIn(folder, 'outbox.db')).toEqual([bytes]);
  expect([outbox.unsent(), outbox.fault]).toEqual([3, undefined]);
  outbox.close();
});

test('a scene that neither the database nor its note can tell of is kept with its page, past the delivery', async () => {
  const [scene] = await noiseScenes(1);
  const folder = recordOffline([scene]);
  const note = readdirSync(join(folder, 'lectures/L1')).find((name) => name.startsWith('scene-'));
  writeFileSync(join(folder, 'lectures/L1', note), '{"format":1,');
  rmSync(join(folder, 'outbox.db'));

  await testHall((await testIntake()).brokerUrl, { folder }).uplink.drained();

  expect(readdirSync(join(folder, 'lectures'))).toEqual([]);
  expect(keptIn(folder, note).map(String)).toEqual(['{"format":1,']);
  expect(keptIn(folder, '.jpg')).toEqual([scene.page]);
});

test('a page that rotted on the card is kept and not sent, and the rest arrives', async () => {
  const scenes = await noiseScenes(2);
  const folder = recordOffline(scenes);
  writeFileSync(join(folder, 'lectures/L1', `${hashesOf(scenes)[0]}.jpg`), 'rot');
  const { brokerUrl, store } = await testIntake();
  const { uplink, outbox } = testHall(brokerUrl, { folder });

  await uplink.drained();

  expect([storedPages(store), outbox.setAside()]).toEqual([hashesOf(scenes.slice(1)), 1]);
  expect(keptIn(folder, '.jpg').map(String)).toEqual(['rot']);
});

test('only the latest revision of a scene waits, whatever the order', async () => {
  const [first, second] = await noiseScenes(2);
  const latest = { ...first, page: second.page, revision: 3 };
  const folder = recordOffline([first, latest, { ...first, revision: 2 }]);
  const { brokerUrl, store } = await testIntake();
  const { uplink, outbox } = testHall(brokerUrl, { folder });

  expect(outbox.unsent()).toBe(3);
  await uplink.drained();
  expect(storedPages(store)).toEqual(hashesOf([latest]));
});

test('a lecture that goes on after its end was queued is finished only after its last scene', async () => {
  const scenes = await noiseScenes(2);
  const folder = recordOffline(scenes.slice(0, 1));
  const { brokerUrl, store } = await testIntake();
  const whenFinished = [];
  store.events.on('lecture-finished', () => whenFinished.push(storedPages(store)));

  await testHall(brokerUrl, { folder }).give(lectureHeader(), scenes);

  expect(whenFinished).toEqual([hashesOf(scenes)]);
  expect(readdirSync(join(folder, 'lectures'))).toEqual([]);
});

test('compositions reach the card in batches, and new times do not write a page again', async () => {
  const [scene] = await noiseScenes(1);
  const folder = scratch();
  const outbox = openOutbox(folder);
  outbox.beginLecture(lectureHeader());
  outbox.addScenes('L1', [scene]);
  const files = () =>
    readdirSync(join(folder, 'lectures/L1')).map(
      (name) => statSync(join(folder, 'lectures/L1', name), { bigint: true }).ctimeNs,
    );
  const before = files();

  outbox.addScenes('L1', [{ ...scene, revision: 2, to: 500 }]);
  for (let n = 0; n < 179; n++)
    outbox.addCompositions('L1', [{ still: `${n}`, seconds: n, people: [], boards: [], screens: [] }]);

  expect(files()).toEqual(before);
  expect(outbox.unsent()).toBe(2 + 2);
  outbox.close();
});

test('a lecture id cannot lead out of the folder', () => {
  const outbox = openOutbox(scratch());
  expect(() => outbox.beginLecture(lectureHeader('../up'))).toThrow('letters, digits');
  outbox.close();
});
