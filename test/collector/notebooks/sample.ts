import { pageWith } from '../../support/pages.js';

const page = pageWith('A page', { width: 320, height: 180, size: 20 });

export const lecture = { id: 'l1', title: 'Statistik', room: 'H1', startedAt: '2026-10-19T09:45:00+02:00' };

export function sceneOf(id, { spans = [[0, 60]], ...rest } = {}) {
  return {
    id,
    kind: 'slide',
    surface: 'screen',
    from: spans[0][0],
    to: spans.at(-1)[1],
    spans,
    interest: 0.5,
    parts: { content: 0.5, dwell: 0.4, attention: 0.3, revisits: 0, marked: 0 },
    stills: [`${id}.jpg`],
    deckPage: null,
    lines: [],
    page: () => page,
    ...rest,
  };
}

export const notebookOf = (scenes, rest = {}) => ({ lecture, scenes, compositions: [], warnings: [], ...rest });
