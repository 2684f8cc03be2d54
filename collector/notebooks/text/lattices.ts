import { migrate } from '../../../common/index.js';
import type { Store, Viewer } from '../../store/index.js';
import type { Lattice } from '../notebook.js';
import { listGramsOfLine, matchGrams } from './grams.js';
import type { Term } from './query.js';
import { listSpottable, type Spot, spotInLattices } from './spotting.js';
import { listedFor, type SearchFilter } from './texts.js';

/** A line's id is its scene's times this, plus its place on the page. So lines sort as their scenes do. */
const LINES = 256;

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

interface Row {
  scene: number;
  json: string;
}

/** The lines of each scene that were not read for sure, and an index over what they may hold. */
export class Lattices {
  constructor(private readonly store: Store) {
    migrate(store.database, 'lattices', FORMAT);
  }

  ofScene(scene: number): Lattice[] {
    const rows = this.store.tables.all<Row>('SELECT scene, json FROM lattices WHERE scene = ? ORDER BY id', scene);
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

  /** The scenes where the term is spotted, the highest id first. Only as many are sought as are taken. */
  *search(viewer: Viewer, term: Term, filter: SearchFilter & { after: number }): Generator<[scene: number, Spot[]]> {
    const match = listSpottable(term).map(matchGrams).join(' OR ');
    if (match === '') return;
    const { course = null, after, before = Number.MAX_SAFE_INTEGER / LINES } = filter;
    const select = `SELECT scene, json FROM lattice_grams CROSS JOIN lattices ON lattices.id = lattice_grams.rowid
                    WHERE lattice_grams MATCH :match AND ${listedFor(viewer, filter, `(lattice_grams.rowid / ${LINES})`)}
                    AND lattice_grams.rowid >= CAST(:from AS INT) AND lattice_grams.rowid < CAST(:to AS INT)
                    ORDER BY lattice_grams.rowid DESC`;
    const range = { from: LINES * (after + 1), to: LINES * before };
    let last: [scene: number, Spot[]] | undefined;
    for (const { scene, json } of this.store.tables.each<Row>(select, { match, course, ...range })) {
      if (last && last[0] !== scene) {
        yield last;
        last = undefined;
      }
      const spots = spotInLattices(term, [JSON.parse(json)]);
      if (spots.length > 0) last = [scene, [...spots, ...(last?.[1] ?? [])]];
    }
    if (last) yield last;
  }
}
