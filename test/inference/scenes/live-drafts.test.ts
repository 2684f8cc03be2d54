import { afterAll, expect, test } from 'vitest';
import { decodePicture, type Picture, resize } from '../../../capture/index.js';
import { assembleBoard } from '../../../collector/notebooks/live-picture.js';
import { openDetectors } from '../../../inference/index.js';
import { Gate } from '../../../inference/scenes/gate.js';
import { LiveDrafts } from '../../../inference/scenes/live-drafts.js';
import { Warnings } from '../../../inference/scenes/warnings.js';
import type { Tracker } from '../../../inference/tracker.js';
import type { Patch } from '../../../sync/index.js';
import { block, type Drawing, drawn, person, slide } from '../../support/slides.js';
import { COLOURS, colourOf, DrawnBoard, legible, passage, strayPixels, word } from '../boards/drawn-board.js';

const detectors = await openDetectors();
afterAll(detectors.close);

/** Drafts, and puts them together as the collector does. */
function follow(tracker: Pick<Tracker, 'listLive'>, { isCalibrated = true } = {}) {
  const gate = new Gate({ ...detectors, warnings: new Warnings(), isCalibrated: () => isCalibrated });
  const [live, shown] = [new LiveDrafts({ trackers: [tracker as Tracker], gate }), new Map<string, string>()];
  let patches: Patch[] = [];
  async function look({ isLost = false } = {}) {
    const drafts = await live.draft(shown);
    for (const { surface, version, picture, onto } of isLost ? [] : drafts) {
      patches = picture ? [...(onto ? patches : []), { left: 0, top: 0, ...onto, version, picture }] : [];
      if (picture) shown.set(surface, version);
      else shown.delete(surface);
    }
    const board = patches.length > 0 ? await decodePicture(await assembleBoard({ surface: '', patches })) : undefined;
    return { drafts, board };
  }
  return { look, gate };
}

test('the live board has what was written and not what was wiped, without the lecturer, and sends each stroke once', async () => {
  const [first, red, lost] = [passage([0, 1, 2], [0, 1, 2], 1), word(0, 4, 1, COLOURS.red), word(1, 4, 1)];
  const board = new DrawnBoard().wait(1).write(first);
  const { look } = follow(board.tracker);
  const whole = await look();
  board.lecturer = 560;
  board.write([red]);
  const patched = await look();
  expect(patched.drafts[0].picture.length).toBeLessThan(whole.drafts[0].picture.length / 4);
  expect(colourOf(patched.board, red)[0]).toBeGreaterThan(colourOf(patched.board, red)[2] + 80);
  board.wait(2);
  expect((await look()).drafts).toEqual([]);

  board.write([lost]);
  await look({ isLost: true });
  board.erase(first.slice(0, 3));
  const [last, left] = [await look(), [...first.slice(3), red, lost]];
  expect(legible(last.board, left)).toBe(left.length);
  expect(strayPixels(last.board, left)).toBeLessThan(20);
});

test('a draft passes the gate: nothing before writing, no body and no photograph', async () => {
  let [plate, key]: [Picture, number] = [drawn(block('#fff')), 0];
  const tracker = {
    listLive: () => [{ surface: 'it', key: String(key), print: () => resize(plate, { width: 480, height: 304 }) }],
  };
  const { look, gate } = follow(tracker, { isCalibrated: false });
  async function show(...drawings: Drawing[]) {
    [plate, key] = [drawn(...drawings), key + 1];
    return (await look()).board;
  }
  const drawing: Drawing[] = [block('#fff'), (pen) => pen.strokeRect(100, 80, 200, 150)];
  expect(await show(...drawing)).toBeUndefined();
  expect(await show(slide(1))).toBeDefined();
  expect(await show(block('#fff'), person(390))).toSatisfy(({ data }) => data.every((level) => level === 255));
  expect(await show(slide(1, { paper: '#9ab' }))).toBeUndefined();

  // The drafts have confirmed nothing for the pages.
  const page = { id: '1', kind: 'board', surface: 'it', page: drawn(...drawing), spans: [], stills: [], content: 1 };
  expect(await gate.check([page])).toMatchObject([{ page: undefined }]);
});
