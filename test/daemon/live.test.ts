import { expect, test } from 'vitest';
import { DraftBudget } from '../../daemon/lecture/draft-budget.js';
import { hallAddress } from '../../sync/index.js';
import { testCollector } from '../support/lectures.js';
import { hallCamera, SHOWING, smallLectureForThisFile, testDaemon } from './device.js';

const lecture = smallLectureForThisFile();

async function record(settings = {}) {
  const { brokerUrl: broker, receiver } = await testCollector({ config: { recogniseText: false } });
  const { url } = await hallCamera(lecture.stills, { at: SHOWING.firstBoard });
  const device = await testDaemon({ camera: { url, interval: 1 }, broker, room: lecture.room, ...settings });
  const { id } = (await device.tell('start')).lecture;
  return { ...device, receiver, boards: () => receiver.live.list('H1', id).map(({ surface }) => surface) };
}

test('the board is live while the hall records, and comes back after a pause', async () => {
  const { tell, boards } = await record();
  await expect.poll(boards).toHaveLength(1);
  await tell('pause');
  await expect.poll(boards).toEqual([]);
  await tell('resume');
  await expect.poll(boards).toHaveLength(1);
});

test('a hall that has turned it off sends no draft, and the collector cannot turn it on', async () => {
  const { receiver, reaches, worksOff, boards } = await record({ live: false });
  await reaches({ connected: true });
  receiver.sendSettings(hallAddress('H1'), { revision: '1', values: { live: true } });
  await reaches({ settings: { refused: { revision: '1' } } });
  await worksOff(5);
  expect(boards()).toEqual([]);
});

test('drafts get what the pages leave of the share, and wait for more stills when that is spent', () => {
  const link = { sentBytes: 5_000_000 };
  const budget = new DraftBudget(link);
  const capture = (stills: number) => Array.from({ length: stills }, () => budget.noteStill(1_000_000));
  expect(budget.allows(1)).toBe(false);
  capture(100);
  link.sentBytes += 790_000;
  expect([budget.allows(10_000), budget.allows(10_001)]).toEqual([true, false]);
  capture(1);
  expect(budget.allows(10_001)).toBe(true);
});
