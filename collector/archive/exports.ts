import { InputError, loadSheets } from '../../common/index.js';
import { ENGLISH, type Language } from '../languages/language.js';
import { Notebooks } from '../notebooks/notebooks.js';
import { selectionPdf } from '../notebooks/pdf/documents.js';
import { notebookLectureOf } from '../notebooks/stored.js';
import type { Viewer } from '../store/index.js';
import type { Archive } from './archive.js';
import { type Entity, MAX_PDF_SCENES, type Value } from './entity.js';
import { buildTable, type Table } from './query/table.js';

const MAX_CSV_ROWS = 200_000;
/** Others get their turn after so many entities have been read. */
const BATCH = 1000;

export interface Answer extends Table {
  count: number;
  /** Of the rows. */
  ids: number[];
  /** How many of all results are scenes. */
  scenes: number;
}

function scenesAmong({ store }: Archive, ids: number[]) {
  return store.tables.all<{ id: number; lecture: number; hidden: number }>(
    `SELECT scenes.id, lecture, hidden FROM scenes JOIN lectures ON lectures.id = lecture
     WHERE scenes.id IN (SELECT value FROM json_each(?)) ORDER BY started_ms, lecture, from_seconds, to_seconds`,
    JSON.stringify(ids),
  );
}

/** The result as a table. That of a `COUNT` has one cell. */
export async function answerQuery(
  archive: Archive,
  viewer: Viewer,
  query: string,
  { start = 0, limit = Number.POSITIVE_INFINITY } = {},
): Promise<Answer> {
  const { verb, columns, count, ids: all } = archive.find(viewer, query);
  if (verb === 'count') return { count, columns: ['count'], rows: [[count]], ids: [], scenes: 0 };
  const ids = all.slice(start, start + limit);
  if (ids.length > MAX_CSV_ROWS)
    throw new InputError(`${count} results are past the limit of ${MAX_CSV_ROWS}: narrow the query`);
  const entities: Entity[] = [];
  for (let at = 0; at < ids.length; at += BATCH) {
    if (at > 0) await new Promise(setImmediate);
    entities.push(...archive.read(viewer, ids.slice(at, at + BATCH)));
  }
  const select = 'SELECT count(*) AS scenes FROM scenes WHERE id IN (SELECT value FROM json_each(?))';
  const scenes = archive.store.tables.get<{ scenes: number }>(select, JSON.stringify(all))?.scenes ?? 0;
  return {
    count,
    ...buildTable(archive.readerFor(viewer), entities, columns),
    ids: entities.map(({ id }) => id),
    scenes,
  };
}

const cellOf = (value: Value) => (Array.isArray(value) ? value.join('; ') : value);

async function exportCsv(archive: Archive, viewer: Viewer, query: string): Promise<Uint8Array> {
  const { columns, rows } = await answerQuery(archive, viewer, query);
  return Buffer.from((await loadSheets()).formatSheet([columns, ...rows.map((row) => row.map(cellOf))]));
}

/** The scenes among the results, in the order in which they were taught. Hidden ones stay out: a file gets passed on. */
async function exportPdf(
  archive: Archive,
  viewer: Viewer,
  query: string,
  {
    t = ENGLISH,
    title = t('Revision notebook'),
    subtitle = query,
  }: { t?: Language; title?: string; subtitle?: string } = {},
): Promise<Uint8Array> {
  const { store } = archive;
  const scenes = scenesAmong(archive, archive.find(viewer, query).ids).filter(({ hidden }) => !hidden);
  if (scenes.length === 0)
    throw new InputError('the result has no scenes to put in a PDF: FIND a Scene, a Board or a Slide');
  if (scenes.length > MAX_PDF_SCENES) {
    throw new InputError(
      `${scenes.length} scenes are past the limit of ${MAX_PDF_SCENES} for one PDF: narrow the query`,
    );
  }
  const notebooks = new Notebooks(store);
  const lectures = [...new Set(scenes.map(({ lecture }) => lecture))]
    .flatMap((id) => store.lectures.get(viewer, id) ?? [])
    .map((lecture) => ({
      lecture: notebookLectureOf(store, lecture),
      scenes: scenes
        .flatMap(({ id, lecture: its }) => (its === lecture.id && store.scenes.get(viewer, id)) || [])
        .filter(({ page }) => !store.pages.isLost(page))
        .map((scene) => notebooks.sceneOf(lecture, scene)),
    }));
  return selectionPdf({ title, subtitle, lectures }, t);
}

/** By the ending of the file. */
export const EXPORTS = {
  csv: { type: 'text/csv; charset=utf-8', summary: "Export a query's result as CSV", make: exportCsv },
  pdf: { type: 'application/pdf', summary: "Export the scenes of a query's result as one PDF", make: exportPdf },
};
