import type { EventEmitter } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Database, type Log, messageOf, migrate, openDatabase } from '../../common/index.js';
import type { BlobName, Extras, HallAddress, HallMessage, Sink } from '../../sync/index.js';
import { Courses } from './courses.js';
import { Halls } from './halls.js';
import { Lectures } from './lectures.js';
import { News } from './news.js';
import { Pages } from './pages.js';
import { Scenes } from './scenes.js';
import { FORMAT, type StoreEvents, Tables } from './tables.js';
import { Warnings } from './warnings.js';

export const DATABASE_FILE = 'collector.db';

export interface StoreOptions {
  log?: Log;
  /** Whether a new course holds its notebooks until they are released. */
  holdNewCourses?: boolean;
}

/** All that the collector keeps: one SQLite database, and the pages as files beside it. */
export class Store implements Sink {
  /** Other parts keep their own tables here, through `migrate`. */
  readonly database: Database;
  readonly tables: Tables;
  readonly events: EventEmitter<StoreEvents>;
  readonly halls: Halls;
  readonly courses: Courses;
  readonly lectures: Lectures;
  readonly scenes: Scenes;
  readonly pages: Pages;
  readonly news: News;
  readonly warnings: Warnings;

  constructor(
    readonly folder: string,
    { log, holdNewCourses = false }: StoreOptions = {},
  ) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    this.database = openDatabase(join(folder, DATABASE_FILE));
    migrate(this.database, 'store', FORMAT);
    this.tables = new Tables(this.database, (error) => log?.error({ cause: messageOf(error) }, 'a listener failed'));
    this.events = this.tables.events;
    this.news = new News(this.tables);
    this.halls = new Halls(this.tables, this.news);
    this.courses = new Courses(this.tables, holdNewCourses);
    this.pages = new Pages(this.tables, folder);
    this.lectures = new Lectures(this.tables, this.courses, this.pages, this.news);
    this.scenes = new Scenes(this.tables, this.pages, this.news);
    this.warnings = new Warnings(this.tables);
  }

  needs(_: HallAddress, message: HallMessage): BlobName | undefined {
    if (message.kind !== 'scene') return undefined;
    const { lecture, scene } = message;
    const isNeeded = this.scenes.isNews(lecture.id, scene) && this.pages.idOf(scene.page.sha256) === undefined;
    return isNeeded ? scene.page : undefined;
  }

  /** Harmless to repeat, in any order. */
  async keep(hall: HallAddress, message: HallMessage, { blob: page, backlog }: Extras = {}): Promise<void> {
    const apply = (): void => {
      const id = this.halls.ensure(hall);
      this.news.from(id, backlog, () => this.apply(id, message));
    };
    if (page && message.kind === 'scene') await this.pages.add(message.scene.page.sha256, page, apply);
    else await this.tables.together(apply);
  }

  hear(...news: Parameters<Sink['hear']>): void {
    this.halls.hear(...news);
  }

  close(): void {
    this.database.close();
  }

  private apply(hall: number, message: HallMessage): void {
    const { lectures, scenes } = this;
    const revision = message.kind === 'lecture' ? message.revision : 0;
    const id = lectures.put(hall, message.lecture, revision);
    if (id === undefined) return;
    if (message.kind === 'scene' && scenes.isNews(message.lecture.id, message.scene)) scenes.put(id, message.scene);
    else if (message.kind === 'compositions') {
      lectures.addCompositions(id, message.compositions);
      if (message.warnings) this.warnings.put(id, message.warnings);
    } else if (message.kind === 'end') lectures.finish(id);
  }
}
