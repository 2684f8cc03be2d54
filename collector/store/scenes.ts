import type { Growth, SceneHeader } from '../../sync/index.js';
import type { News } from './news.js';
import type { Page, Pages } from './pages.js';
import type { Tables } from './tables.js';
import { type Viewer, visibleTo } from './viewer.js';

export interface StoredScene extends Omit<SceneHeader, 'id' | 'page' | 'growth'> {
  id: number;
  /** The id that the device gave it, unique within its lecture. */
  key: string;
  lecture: number;
  page: Page;
  hasGrowth: boolean;
  hidden: boolean;
  deckPage: number | string | null;
  /** What the page says. Null until it has been read, and again when a revision brings a new page. */
  text: string | null;
}

export type SceneEdit = Partial<Pick<StoredScene, 'hidden' | 'deckPage' | 'text'>>;

type JsonColumn = 'page' | 'parts' | 'spans' | 'stills';
type FlagColumn = 'hidden' | 'hasGrowth';
type Row = Omit<StoredScene, JsonColumn | FlagColumn> & Record<JsonColumn, string> & Record<FlagColumn, number>;

const SELECT = `
  SELECT scenes.id, key, lecture, revision, kind, surface, from_seconds AS "from", to_seconds AS "to", interest,
         hidden, deck_page AS deckPage, parts, spans, text, stills,
         EXISTS (SELECT 1 FROM growths WHERE scene = scenes.id) AS hasGrowth,
         json_object('id', pages.id, 'sha256', sha256, 'bytes', bytes, 'width', width, 'height', height) AS page
  FROM scenes JOIN pages ON pages.id = scenes.page`;

const sceneOf = (row: Row): StoredScene => ({
  ...row,
  hidden: row.hidden === 1,
  hasGrowth: row.hasGrowth === 1,
  page: JSON.parse(row.page),
  parts: JSON.parse(row.parts),
  spans: JSON.parse(row.spans),
  stills: JSON.parse(row.stills),
});

export class Scenes {
  constructor(
    private readonly tables: Tables,
    private readonly pages: Pages,
    private readonly news: News,
  ) {}

  get(viewer: Viewer, id: number): StoredScene | undefined {
    const row = this.tables.get<Row>(`${SELECT} WHERE scenes.id = ? AND ${visibleTo(viewer).scene()}`, id);
    return row && sceneOf(row);
  }

  /** In the order of the notebook. */
  ofLecture(viewer: Viewer, lecture: number): StoredScene[] {
    const select = `${SELECT} WHERE lecture = ? AND ${visibleTo(viewer).scene()} ORDER BY from_seconds, to_seconds, key`;
    return this.tables.all<Row>(select, lecture).map(sceneOf);
  }

  growthOf({ id }: StoredScene): Growth | undefined {
    const row = this.tables.get<{ json: string }>('SELECT json FROM growths WHERE scene = ?', id);
    return row && JSON.parse(row.json);
  }

  /** Whether a page of this board was hidden or deleted. A deleted one is known by its key, which names its board. */
  withholdsFrom({ id, key }: { id: number; key: string }, surface: string): boolean {
    return !!this.tables.get(
      `SELECT 1 FROM scenes WHERE lecture = :id AND kind = 'board' AND surface = :surface AND hidden UNION ALL
       SELECT 1 FROM deletions WHERE lecture = :key AND instr(scene, :surface || '-')`,
      { id, key, surface },
    );
  }

  edit(id: number, { hidden, deckPage, text }: SceneEdit): void {
    const { tables } = this;
    tables.transaction(() => {
      const scene = tables.get<{ id: number; lecture: number }>('SELECT id, lecture FROM scenes WHERE id = ?', id);
      if (!scene) return;
      if (hidden !== undefined) tables.run('UPDATE scenes SET hidden = ? WHERE id = ?', Number(hidden), id);
      if (deckPage !== undefined) tables.run('UPDATE scenes SET deck_page = ? WHERE id = ?', deckPage, id);
      if (text !== undefined) tables.run('UPDATE scenes SET text = ? WHERE id = ?', text, id);
      tables.touchLecture(scene.lecture);
      tables.announce('scene-edited', scene);
    });
  }

  /** For good: the page's file goes, and no revision brings the scene back. */
  delete(id: number): void {
    const { tables } = this;
    tables.transaction(() => {
      const scene = tables.get<{ lecture: number; page: number }>('SELECT lecture, page FROM scenes WHERE id = ?', id);
      if (!scene) return;
      tables.run(
        `INSERT OR IGNORE INTO deletions
         SELECT lectures.key, scenes.key FROM scenes JOIN lectures ON lectures.id = lecture WHERE scenes.id = ?`,
        id,
      );
      tables.deleteEntity(id);
      this.pages.release(scene.page, 'now');
      tables.touchLecture(scene.lecture);
      tables.onCommit(() => this.pages.sweep());
      tables.announce('scene-deleted', { id, lecture: scene.lecture });
    });
  }

  /** Whether the scene would change anything: it was not deleted, and no later revision is here. */
  isNews(lectureKey: string, { id, revision }: SceneHeader): boolean {
    return !this.tables.get(
      `SELECT 1 FROM deletions WHERE lecture = :lectureKey AND scene IN ('', :id) UNION ALL
       SELECT 1 FROM scenes JOIN lectures ON lectures.id = lecture
       WHERE lectures.key = :lectureKey AND scenes.key = :id AND scenes.revision >= :revision`,
      { lectureKey, id, revision },
    );
  }

  /** Adds or revises a scene whose page is stored. Call it within a transaction. */
  put(lecture: number, scene: SceneHeader): void {
    const { tables } = this;
    const page = this.pages.idOf(scene.page.sha256);
    if (page === undefined) throw new Error(`the page ${scene.page.sha256} is not here`);
    const old = tables.get<{ id: number; page: number }>(
      'SELECT id, page FROM scenes WHERE lecture = ? AND key = ?',
      lecture,
      scene.id,
    );
    const id = old?.id ?? tables.newEntity('scene');
    tables.run(
      `INSERT INTO scenes (id, lecture, key, revision, kind, surface, page, from_seconds, to_seconds, shown_seconds,
                           interest, stored_ms, parts, spans, stills)
       VALUES (:id, :lecture, :key, :revision, :kind, :surface, :page, :from, :to, :shown,
               :interest, :now, :parts, :spans, :stills)
       ON CONFLICT (id) DO UPDATE SET
         revision = :revision, kind = :kind, surface = :surface, page = :page, from_seconds = :from, to_seconds = :to,
         shown_seconds = :shown, interest = :interest, parts = :parts, spans = :spans, stills = :stills,
         text = iif(page = :page, text, NULL), deck_page = iif(page = :page, deck_page, NULL)`,
      {
        ...scene,
        id,
        key: scene.id,
        lecture,
        page,
        now: Date.now(),
        shown: scene.spans.reduce((sum, [from, to]) => sum + to - from, 0),
        parts: JSON.stringify(scene.parts),
        spans: JSON.stringify(scene.spans),
        stills: JSON.stringify(scene.stills),
      },
    );
    if (scene.growth) tables.run('INSERT OR REPLACE INTO growths VALUES (?, ?)', id, JSON.stringify(scene.growth));
    else tables.run('DELETE FROM growths WHERE scene = ?', id);
    if (old) this.pages.release(old.page, 'soon');
    tables.touchLecture(lecture);
    tables.announce('scene-stored', { id, lecture, isNew: !old, newPage: old?.page !== page });
    if (!old) this.news.add({ kind: 'scene', entity: id });
  }
}
