import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Archive, syncModel } from '../../collector/archive/index.js';
import { ADMIN, Store, type Viewer } from '../../collector/index.js';
import { fill } from './library.js';
import { printFigures, printTable } from './tables.js';
import { interleaved, timed } from './timing.js';

const SCENES = 100_000;
const REPEATS = 30;
const MAX_RATIO = 2;

const SCENES_OF = 'SELECT scenes.id FROM scenes JOIN lectures ON lectures.id = lecture';
const OF_COURSE = `${SCENES_OF} JOIN courses ON courses.id = course WHERE folded_name = 'course 14'`;
const NOVEMBER = "started_ms >= unixepoch('2026-11-01') * 1000 AND started_ms < unixepoch('2026-12-01') * 1000";

const QUERIES = [
  {
    name: "a course's full boards in a month",
    query: 'FIND Board WITH state = full AND Course = "Course 14" AND date IN 2026-11 AND duration >= 5 min',
    sql: `${OF_COURSE} AND ${NOVEMBER} AND kind = 'board' AND shown_seconds >= 300 AND EXISTS (
            SELECT 1 FROM compositions, json_each(compositions.json, '$.boards') WHERE compositions.lecture = lectures.id
            AND seconds BETWEEN to_seconds - 28 AND to_seconds AND value ->> 'name' = surface AND value ->> 'state' = 'full')`,
  },
  {
    name: 'two numbers, over all scenes',
    query: 'FIND Scene WITH interest > 0.9 AND duration >= 5 min',
    sql: 'SELECT id FROM scenes WHERE interest > 0.9 AND shown_seconds >= 300',
  },
  {
    name: 'a pattern in the text',
    query: 'FIND Slide WITH text LIKE *qzx*',
    sql: "SELECT id FROM scenes WHERE kind = 'slide' AND text LIKE '%qzx%'",
  },
  {
    name: 'along a reference',
    query: 'FIND Scene WITH interest > 0.9 AND date IN 2026-11',
    sql: `${SCENES_OF} WHERE ${NOVEMBER} AND interest > 0.9`,
  },
  {
    name: 'against a reference',
    query: 'FIND Lecture WHICH IS REFERENCED BY Board WITH interest > 0.99',
    sql: "SELECT DISTINCT lecture FROM scenes WHERE kind = 'board' AND interest > 0.99",
  },
  {
    name: "a user's own property",
    query: 'FIND Scene WITH difficulty >= 4 AND interest > 0.5',
    sql: `SELECT id FROM archive_values JOIN scenes ON scenes.id = entity WHERE archive_values.kind = 'scene' AND value >= 4
          AND property = (SELECT id FROM archive_entities WHERE folded_name = 'difficulty') AND interest > 0.5`,
  },
  {
    name: 'as a student',
    isStudent: true,
    query: 'FIND Board WITH duration >= 5 min',
    sql: `${OF_COURSE} AND released AND NOT hidden AND kind = 'board' AND shown_seconds >= 300`,
  },
];

/** Half of the scenes become boards, with compositions for their last half minute in the course that is asked for. */
function vary(store: Store, archive: Archive): void {
  store.database.exec(`
    UPDATE scenes SET kind = iif(id % 4 < 2, 'board', 'slide'), interest = id * 7919 % 1000 / 1000.0, shown_seconds = id * 31 % 600;
    INSERT INTO compositions
    SELECT lecture, to_seconds - 2 * step.key, 'still', json_object('boards', json_array(
      json_object('name', surface, 'state', iif(scenes.id % 3, 'full', 'partial'), 'ink', 0.1)))
    FROM scenes, json_each('${JSON.stringify(Array(15).fill(0))}') AS step WHERE scenes.id IN (${OF_COURSE})`);
  syncModel(archive, { yaml: 'difficulty: {datatype: INTEGER}', file: 'model', apply: true });
  const rated = archive.find(ADMIN, 'FIND RECORD Scene').ids.filter((_, place) => place % 20 === 0);
  archive.write(ADMIN, {
    update: rated.map((id, place) => ({ id, properties: [{ name: 'difficulty', value: (place % 5) + 1 }] })),
  });
}

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'tafelbild-archive-'));
  const store = new Store(folder);
  try {
    const archive = new Archive(store);
    store.tables.transaction(() => fill(store, SCENES));
    vary(store, archive);
    const student: Viewer = { role: 'student', teaches: [], attends: [store.courses.get(ADMIN, 'Course 14').id] };
    const rows = [];
    for (const { name, query, sql, isStudent } of QUERIES) {
      const statement = store.database.prepare<[], number>(sql).pluck();
      const byHand = () => statement.all().sort((a, b) => a - b);
      // Spaces at its end make it a query that the archive has not compiled yet.
      const asked = (turn: number) => archive.find(isStudent ? student : ADMIN, query + ' '.repeat(turn)).ids;
      const ids = byHand();
      if (ids.length === 0 || !isDeepStrictEqual(asked(0), ids))
        throw new Error(`${query} and its SQL do not find the same`);
      const turns = Array.from({ length: REPEATS }, (_, turn) => turn + 1);
      const contenders = { hand: timed(byHand), first: timed(asked), again: timed(() => asked(0)) };
      const times = await interleaved(contenders, turns, { warmUps: 5 });
      rows.push({ name, results: ids.length, ...times });
    }
    printTable('Milliseconds of processor time for the ids of the results, among 100,000 scenes', [
      ['', 'results', 'hand-written SQL', 'query', 'the first time'],
      ...rows.map(({ name, results, hand, again, first }) => [name, results, hand, again, first]),
    ]);
    printFigures(
      'A query that is asked for the first time, against hand-written SQL that is prepared',
      rows.map(({ name, first, hand }) => ({ name, value: first / hand, unit: '×', atMost: MAX_RATIO })),
    );
    printFigures(
      'A query against hand-written SQL, both prepared',
      rows.map(({ name, again, hand }) => ({ name, value: again / hand, unit: '×', atMost: MAX_RATIO })),
    );
  } finally {
    store.close();
    rmSync(folder, { recursive: true });
  }
}
