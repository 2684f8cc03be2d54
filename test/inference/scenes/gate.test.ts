import { expect, test } from 'vitest';
import { Gate } from '../../../inference/scenes/gate.js';

const draft = (id: string, surface: string, height?: number) => ({
  id,
  kind: 'board',
  surface,
  page: height && { height },
});

test('a board that is far too small to read keeps one scene, and the board beside it all of its own', () => {
  const drafts = [
    draft('a-1', 'a', 160),
    draft('b-1', 'b', 600),
    draft('a-2', 'a', 160),
    draft('a-2', 'a'),
    draft('b-2', 'b', 600),
  ];
  const ids = new Gate().check(drafts).map(({ id }) => id);
  expect(ids).toEqual(['a-far', 'b-1', 'a-far', 'a-far', 'b-2']);
});
