import sharp from 'sharp';
import { expect } from 'vitest';
import { lectureHeader, type testHall } from './lectures.js';

/** A WebP in one grey. */
export const greyDraft = (level: number, width = 64, height = 32) =>
  sharp({ create: { width, height, channels: 3, background: { r: level, g: level, b: level } } })
    .webp({ lossless: true })
    .toBuffer();

/** Has the hall record the lecture L1, and gives its ways to draft a board and to change its state. */
export async function recordLive({ give, uplink }: ReturnType<typeof testHall>) {
  const report = (state: string) => uplink.reportStatus({ state, lecture: { id: 'L1', title: 'Regression' } });
  report('recording');
  await give(lectureHeader(), [], { end: false });
  await expect.poll(() => uplink.drafts.wants('L1')).toBe(true);
  let version = 0;
  const draft = (picture?: Uint8Array, more = {}) =>
    uplink.drafts.send({ lecture: 'L1', surface: 'board-1', version: String(++version), picture, ...more });
  return { report, draft };
}
