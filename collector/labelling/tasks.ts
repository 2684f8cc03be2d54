import { relative, resolve } from 'node:path';
import { type Database, migrate } from '../../common/index.js';
import type { LabelledPicture, Leaf } from '../../inference/index.js';
import { afterCropVerdicts, afterVerdict, afterWork } from './answers.js';
import type { TaskDefinition } from './configuration.js';
import type { Size } from './work.js';

const FORMAT = [
  `CREATE TABLE label_tasks (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     title TEXT NOT NULL,
     definition TEXT NOT NULL,
     tree TEXT NOT NULL,
     course INTEGER REFERENCES courses ON DELETE SET NULL,
     is_open INTEGER NOT NULL DEFAULT 0);
   CREATE TABLE label_pictures (
     id INTEGER PRIMARY KEY,
     task INTEGER NOT NULL REFERENCES label_tasks ON DELETE CASCADE,
     proposed TEXT NOT NULL);
   CREATE INDEX label_pictures_by_task ON label_pictures (task);
   -- What is handed to a person: a picture, or one of its annotations as a crop.
   CREATE TABLE label_items (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     task INTEGER NOT NULL REFERENCES label_tasks ON DELETE CASCADE,
     picture INTEGER NOT NULL REFERENCES label_pictures ON DELETE CASCADE,
     annotation INTEGER,
     cluster TEXT NOT NULL,
     proposal TEXT,
     strikes INTEGER NOT NULL DEFAULT 0,
     state TEXT NOT NULL DEFAULT 'open',
     holder TEXT,
     held_until_ms INTEGER NOT NULL DEFAULT 0,
     draft TEXT,
     answer TEXT);
   CREATE INDEX label_items_in_turn ON label_items (task, state, held_until_ms, strikes);
   CREATE INDEX label_items_by_holder ON label_items (task, holder, state);
   CREATE INDEX label_items_by_picture ON label_items (picture);`,
];

export interface Task {
  id: number;
  /** The name of the run that it belongs to. */
  title: string;
  definition: TaskDefinition;
  tree: Leaf[];
  /** The course whose lecturers may label, besides the admins. */
  course: number | null;
  isOpen: boolean;
}

/** A picture that is on disk, with its labels in shares. */
export type FoundPicture = LabelledPicture & { path: string; size: Size };

export interface Request {
  picture: FoundPicture;
  /** What is alike goes into one grid. Without a cluster, the proposed label says what is alike. */
  cluster?: string;
  cropClusters?: (string | undefined)[];
}

export interface Progress {
  done: number;
  left: number;
}

type TaskRow = Record<'title' | 'definition' | 'tree', string> & { id: number; course: number | null; is_open: number };

const toTask = ({ definition, tree, is_open, ...row }: TaskRow): Task => ({
  ...row,
  definition: JSON.parse(definition),
  tree: JSON.parse(tree),
  isOpen: is_open === 1,
});

const showsCrops = (definition: TaskDefinition): boolean =>
  definition.type === 'mia' && definition.configuration.type === 'annoBased';

/** Labelling tasks, with the pictures that were asked for and what became of them. */
export class Tasks {
  constructor(
    private readonly database: Database,
    private readonly dataFolder: string,
  ) {
    migrate(database, 'labelling', FORMAT);
  }

  create({ title, definition, tree, course }: Omit<Task, 'id' | 'isOpen'>): number {
    const insert = this.database.prepare('INSERT INTO label_tasks (title, definition, tree, course) VALUES (?,?,?,?)');
    return Number(insert.run(title, JSON.stringify(definition), JSON.stringify(tree), course).lastInsertRowid);
  }

  get(id: number): Task | undefined {
    const row = this.database.prepare<[number], TaskRow>('SELECT * FROM label_tasks WHERE id = ?').get(id);
    return row && toTask(row);
  }

  allOpen(): Task[] {
    return this.database.prepare<[], TaskRow>('SELECT * FROM label_tasks WHERE is_open ORDER BY id').all().map(toTask);
  }

  setOpen(id: number, isOpen: boolean): void {
    this.database.prepare('UPDATE label_tasks SET is_open = ? WHERE id = ?').run(Number(isOpen), id);
  }

  remove(id: number): void {
    this.database.prepare('DELETE FROM label_tasks WHERE id = ?').run(id);
  }

  request({ id, definition }: Task, requests: Request[]): void {
    const addPicture = this.database.prepare('INSERT INTO label_pictures (task, proposed) VALUES (?, ?)');
    const addItem = this.database.prepare(
      'INSERT INTO label_items (task, picture, annotation, cluster, proposal) VALUES (?, ?, ?, ?, ?)',
    );
    for (const { picture, cluster, cropClusters } of requests) {
      // Paths inside the data folder are kept relative, so that a backup can be restored elsewhere.
      const inside = relative(this.dataFolder, picture.path);
      const stored = { ...picture, path: inside.startsWith('..') ? picture.path : inside };
      const pictureId = addPicture.run(id, JSON.stringify(stored)).lastInsertRowid;
      const items = showsCrops(definition)
        ? picture.annotations.map(({ labels }, index) => ({ index, label: labels.at(0), like: cropClusters?.[index] }))
        : [{ index: null, label: picture.labels.at(0)?.name, like: cluster }];
      // As in LOST, a cluster that is named like a label proposes it.
      for (const { index, label, like } of items) {
        addItem.run(id, pictureId, index, like ?? label ?? '', label ?? like ?? null);
      }
    }
  }

  progressOf(id: number): Progress {
    const count = this.database.prepare('SELECT count(*) FROM label_items WHERE task = ? AND state = ?').pluck();
    return { done: Number(count.get(id, 'done')), left: Number(count.get(id, 'open')) };
  }

  /** Gives up on what nobody has finished. */
  skipRest(id: number): void {
    this.database.prepare("UPDATE label_items SET state = 'skipped' WHERE task = ? AND state = 'open'").run(id);
  }

  proposed(picture: number): FoundPicture {
    const select = this.database.prepare('SELECT proposed FROM label_pictures WHERE id = ?').pluck();
    const stored: FoundPicture = JSON.parse(String(select.get(picture)));
    return { ...stored, path: resolve(this.dataFolder, stored.path) };
  }

  /** Every picture that was asked for, as it was proposed. */
  requested(id: number): FoundPicture[] {
    return this.pictureIds(id).map((picture) => this.proposed(picture));
  }

  /** The pictures that people have finished, with their labels. */
  labelled({ id, definition }: Task): FoundPicture[] {
    const itemsOf = this.database.prepare<[number], { annotation: number | null; answer: string | null }>(
      'SELECT annotation, answer FROM label_items WHERE picture = ?',
    );
    return this.pictureIds(id).flatMap((pictureId) => {
      const items = itemsOf.all(pictureId);
      const answers = items.flatMap(({ annotation, answer }) =>
        answer ? [[annotation, JSON.parse(answer)] as const] : [],
      );
      if (items.length > 0 && answers.length === 0) return [];
      const picture = this.proposed(pictureId);
      if (showsCrops(definition)) return { ...picture, ...afterCropVerdicts(picture, new Map(answers)) };
      return { ...picture, ...(definition.type === 'sia' ? afterWork : afterVerdict)(picture, answers[0][1]) };
    });
  }

  private pictureIds(id: number): number[] {
    const select = 'SELECT id FROM label_pictures WHERE task = ? ORDER BY id';
    return this.database.prepare<[number], number>(select).pluck().all(id);
  }
}
