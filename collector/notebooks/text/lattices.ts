import { migrate } from '../../../common/index.js';
import type { Store, Viewer } from '../../store/index.js';
import type { Lattice } from '../notebook.js';
import { listGramsOfLine, listGramsOfWord } from './grams.js';
import type { Term } from './query.js';
import { listSpottable, spotInLattices } from './spotting.js';
import { listedFor, type SearchFilter } from './texts.js';

/** A line's id is its scene's times this, plus its place on the page. So lines sort as their scenes do. */
const LINES = 256;
/** Scenes' ids that are asked of the index at first. A common word has enough hits among the latest. */
const FIRST_SPAN = 1000;

const FORMAT = [
  `CREATE TABLE lattices (
     id INTEGER PRIMARY KEY, scene INTEGER NOT NULL REFERENCES scenes ON DELETE CASCADE, json TEXT NOT NULL
   ) STRICT;
   CREATE INDEX lattices_by_scene ON lattices (scene);

   CREATE VIRTUAL TABLE lattice_grams
     USING fts5(grams, content = '', contentless_delete = 1, detail = none, tokenize = 'ascii');
   CREATE TRIGGER lattice_deleted AFTER DELETE ON lattices BEGIN
     DELETE FROM lattice_grams WHERE rowid = old.id;
   END;
   CREATE TRIGGER scene_page_changed AFTER UPDATE OF page ON scenes WHEN new.page <> old.page BEGIN
     DELETE FROM lattices WHERE scene = old.id;
   END;`,
];

/** The lines of each scene that were not read for sure, and an index over what they may hold. */
export class Lattices {
  constructor(private readonly store: Store) {
    migrate(store.database, 'lattices', FORMAT);
  }

  ofScene(scene: number): Lattice[] {
    const rows = this.store.tables.all<{ json: string }>(
      'SELECT json FROM lattices WHERE scene = ? ORDER BY id',
      scene,
    );
    return rows.map(({ json }) => JSON.parse(json));
  }

  keep(scene: number, lattices: readonly Lattice[]): void {
    const { tables } = this.store;
    tables.run('DELETE FROM lattices WHERE scene = ?', scene);
    for (const [place, lattice] of lattices.slice(0, LINES).entries()) {
      const [id, grams] = [LINES * scene + place, listGramsOfLine(lattice.guesses).join(' ')];
      tables.run('INSERT INTO lattices VALUES (?, ?, ?)', id, scene, JSON.stringify(lattice));
      tables.run('INSERT INTO lattice_grams (rowid, grams) VALUES (CAST(? AS INT), ?)', id, grams);
    }
  }

  /** The ids of the scenes where the term is spotted, the highest first. Only as many are sought as are taken. */
  *search(viewer: Viewer, term: Term, filter: SearchFilter & { after: number }): Generator<number> {
    const { tables } = this.store;
    const highest = tables.get<{ id: number | null }>('SELECT max(scene) AS id FROM lattices')?.id ?? 0;
    let [before, last] = [Math.min(filter.before ?? Number.POSITIVE_INFINITY, highest + 1), 0];
    for (let span = FIRST_SPAN; before > filter.after + 1; before -= span, span *= 8) {
      const range = { from: LINES * Math.max(filter.after + 1, before - span), to: LINES * before };
      const lines = listSpottable(term).flatMap((word) => this.listCandidates(viewer, word, { ...filter, ...range }));
      for (const id of lines.sort((a, b) => b - a)) {
        const scene = Math.floor(id / LINES);
        const line = scene !== last && tables.get<{ json: string }>('SELECT json FROM lattices WHERE id = ?', id);
        if (!line || spotInLattices(term, [JSON.parse(line.json)]).length === 0) continue;
        last = scene;
        yield scene;
      }
    }
  }

  private listCandidates(viewer: Viewer, word: string, filter: SearchFilter & { from: number; to: number }): number[] {
    const { grams, needed } = listGramsOfWord(word);
    const select = `SELECT lattice_grams.rowid AS id FROM json_each(:grams) CROSS JOIN lattice_grams
                    WHERE lattice_grams MATCH '"' || value || '"'
                    AND lattice_grams.rowid >= CAST(:from AS INT) AND lattice_grams.rowid < CAST(:to AS INT)
                    AND ${listedFor(viewer, filter, `(lattice_grams.rowid / ${LINES})`)}
                    GROUP BY +lattice_grams.rowid HAVING count(*) >= :needed`;
    const { from, to, course = null } = filter;
    const rows = this.store.tables.all<{ id: number }>(select, {
      grams: JSON.stringify(grams),
      from,
      to,
      needed,
      course,
    });
    return rows.map(({ id }) => id);
  }
}
