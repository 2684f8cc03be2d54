import { serialize } from 'node:v8';
import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { InputError } from '../../common/index.js';
import { BoardTracker } from '../../inference/boards/board-tracker.js';
import { packCheckpoint } from '../../inference/checkpoint.js';
import { openPipeline } from '../../inference/index.js';
import { DrawnBoard, legible, passage } from './boards/drawn-board.js';
import { savedAs } from './saved-state.js';

const WORDS = passage([0, 1, 2], [0, 1, 2], 1);
const writtenBoard = () => new DrawnBoard().wait(2).write(WORDS).tracker.save();

test('a board that only the checkpoint holds gives its page', () => {
  const [{ page }] = new BoardTracker({ saved: savedAs(writtenBoard()) }).finish();
  expect(legible(page, WORDS)).toBe(WORDS.length);
});

test('a saved plate is small, and prints as the plate itself does', () => {
  const board = new DrawnBoard().wait(2).write(WORDS);
  const parts = board.tracker.save();
  const [[restored], [own]] = [new BoardTracker({ saved: savedAs(parts) }).finish(), board.finish()];
  const differing = own.page.data.filter((level, at) => Math.abs(level - restored.page.data[at]) > 32);
  expect(differing.length).toBeLessThan(0.01 * own.page.data.filter((level) => level < 255).length);
  expect(packCheckpoint(parts).get('boards/board/board').length).toBeLessThan(12_000);
});

test('a key that was renamed is an error that names it, and no empty board', () => {
  const parts = writtenBoard();
  const { value } = new Map(parts).get('boards/board/board');
  value.cleanPlate = value.plate;
  delete value.plate;
  expect(() => new BoardTracker({ saved: savedAs(parts) })).toThrow(
    /"boards\/board\/board" cannot be read \(value\.plate/,
  );
});

test.each([
  ['is damaged', new Map([['surveyor', Uint8Array.of(1, 2, 3)]]), /"surveyor" cannot be read/],
  [
    'has a later format',
    new Map([['surveyor', deflateSync(serialize({ format: 99, value: {} }))]]),
    /format 99.*newer/,
  ],
  ['has no owner', packCheckpoint([['tomorrow', {}]]), /"tomorrow" is unknown/],
])('a checkpoint with a part that %s is refused with the cause', async (_, checkpoint, cause) => {
  const error = await openPipeline({ checkpoint }).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(cause);
});
