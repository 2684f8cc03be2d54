import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ADMIN, type Store } from '../../collector/index.js';
import { hallAddress, type Outbox, openOutbox } from '../../sync/index.js';
import { lectureHeader, testHall, testIntake } from '../support/lectures.js';
import { scratch } from '../support/scratch.js';

const skipped = (count: number) => ({ id: 'skipped', code: 'skipped', message: `${count} stills`, from: 4, to: count });
const far = { id: 'far-board', code: 'far', message: 'The board is too far away' };
const stored = (store: Store) => store.warnings.ofLecture(store.lectures.get(ADMIN, 'L1')?.id ?? 0);
const withoutId = ({ id: _, ...warning }: { id: string }) => warning;

function offlineOutbox(folder = scratch()): Outbox {
  const outbox = openOutbox(folder);
  outbox.beginLecture(lectureHeader());
  return outbox;
}

test.for(['kept', 'lost'])('warnings outlast a restart, and arrive before the end (database %s)', async (fate) => {
  const folder = scratch();
  const outbox = offlineOutbox(folder);
  outbox.addWarnings('L1', [skipped(5), far]);
  outbox.endLecture('L1');
  outbox.close();
  if (fate === 'lost') rmSync(join(folder, 'outbox.db'));
  const { brokerUrl, store } = await testIntake();
  const whenFinished: unknown[] = [];
  store.events.on('lecture-finished', () => whenFinished.push(stored(store)));

  await testHall(brokerUrl, { folder }).uplink.drained();

  expect(whenFinished).toEqual([[far, skipped(5)].map(withoutId)]);
});

test('a count that grows waits as one message, and a warning that is repeated is not sent again', async () => {
  const { brokerUrl, store } = await testIntake();
  const { outbox, uplink } = testHall(brokerUrl);
  outbox.beginLecture(lectureHeader());
  for (let count = 5; count <= 50; count++) outbox.addWarnings('L1', [skipped(count)]);
  expect(outbox.unsent()).toBe(2);
  await uplink.drained();
  expect(stored(store)).toEqual([withoutId(skipped(50))]);

  outbox.addWarnings('L1', [skipped(50)]);
  expect(outbox.unsent()).toBe(0);
});

test('a warning that comes late does not replace its successor', async () => {
  const outbox = offlineOutbox();
  onTestFinished(() => outbox.close());
  outbox.next()?.settle({ is: 'stored' });
  const messages = [5, 6].map((count) => {
    outbox.addWarnings('L1', [skipped(count)]);
    return JSON.parse(outbox.next()?.json ?? '');
  });
  const { store } = await testIntake();
  for (const message of messages.reverse()) await store.keep(hallAddress('H1'), message);
  expect(stored(store)).toEqual([withoutId(skipped(6))]);
});

test('a count goes on growing after a restart that has set the clock back', async () => {
  const { brokerUrl, store } = await testIntake();
  const folder = scratch();
  const now = Date.now();
  const clock = vi.spyOn(Date, 'now');
  onTestFinished(() => clock.mockRestore());
  for (const count of [5, 6]) {
    clock.mockReturnValue(now - count * 3_600_000);
    const { outbox, uplink, close } = testHall(brokerUrl, { folder });
    outbox.beginLecture(lectureHeader());
    outbox.addWarnings('L1', [skipped(count)]);
    await uplink.drained();
    await close();
  }
  expect(stored(store)).toEqual([withoutId(skipped(6))]);
});

test('hundreds of long warnings arrive, and go with their lecture', async () => {
  const { brokerUrl, store } = await testIntake();
  const { outbox, uplink } = testHall(brokerUrl);
  outbox.beginLecture(lectureHeader());
  const many = Array.from({ length: 400 }, (_, n) => ({ ...far, id: `${n}`, message: 'ü'.repeat(600), from: n }));
  outbox.addWarnings('L1', many);
  await uplink.drained();
  expect(stored(store)).toEqual(many.map(({ code, from }) => ({ code, message: 'ü'.repeat(500), from })));

  const id = store.lectures.get(ADMIN, 'L1')?.id ?? 0;
  store.lectures.delete(id);
  expect(store.warnings.ofLecture(id)).toEqual([]);
});
