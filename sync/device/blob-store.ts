import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeAtomicallySync } from '../../common/index.js';
import { type LectureHeader, lectureSchema, sha256Of } from '../protocol/messages.js';
import type { Entry } from './queue.js';
import { readStored, serialiseStored } from './stored-format.js';
import type { UnreadableFiles } from './unreadable-files.js';

const NOTE_FORMAT = {
  schema: z.object({ revision: z.int(), message: z.looseObject({ lecture: lectureSchema }) }),
  steps: [],
};

/**
 * The outbox's files, one folder a lecture: the pages, and beside them a note for each message that must outlive
 * the database. Pages stay until their lecture is delivered, so that a revision never writes the same page twice.
 */
export class BlobStore {
  constructor(
    private readonly folder: string,
    private readonly unreadable: UnreadableFiles,
  ) {}

  hasPage(lecture: string, sha256: string): boolean {
    return existsSync(this.pageFile(lecture, sha256));
  }

  putPage(lecture: string, sha256: string, page: Uint8Array): void {
    writeAtomicallySync(this.pageFile(lecture, sha256), page);
  }

  /** Nothing if it is missing, or if it had to be put aside. */
  page(lecture: string, sha256: string): Buffer | undefined {
    if (!/^[0-9a-f]{64}$/.test(sha256) || !this.hasPage(lecture, sha256)) return undefined;
    const file = this.pageFile(lecture, sha256);
    return this.unreadable.readOrPutAside(file, () => {
      const bytes = readFileSync(file);
      if (sha256Of(bytes) !== sha256) throw new Error(`${file} cannot be read: it does not have its hash`);
      return bytes;
    });
  }

  putNote(entry: Entry): void {
    const note = { revision: entry.revision, message: JSON.parse(entry.json) };
    writeAtomicallySync(this.noteFile(entry), serialiseStored(note, NOTE_FORMAT));
  }

  removeNote(entry: Pick<Entry, 'lecture' | 'key'>): void {
    rmSync(this.noteFile(entry), { force: true });
  }

  hasNote(entry: Pick<Entry, 'lecture' | 'key'>): boolean {
    return existsSync(this.noteFile(entry));
  }

  removeLecture(lecture: string): void {
    rmSync(join(this.folder, lecture), { recursive: true, force: true });
  }

  /** Every readable note, with each lecture's header first and its end last. */
  readNotes(): { entry: Entry; header: LectureHeader }[] {
    const lectures = existsSync(this.folder) ? readdirSync(this.folder, { withFileTypes: true }) : [];
    return lectures.filter((item) => item.isDirectory()).flatMap(({ name }) => this.readNotesIn(name));
  }

  private readNotesIn(lecture: string): { entry: Entry; header: LectureHeader }[] {
    const rank = (key: string): number => Number(key === 'end') - Number(key === 'lecture');
    const keys = readdirSync(join(this.folder, lecture)).flatMap((name) => /^(.+)\.json$/.exec(name)?.[1] ?? []);
    const notes = keys
      .sort((a, b) => rank(a) - rank(b))
      .flatMap((key) => {
        const file = this.noteFile({ lecture, key });
        const note = this.unreadable.readOrPutAside(file, () => readStored(file, NOTE_FORMAT));
        if (!note) return [];
        const entry = { lecture, key, revision: note.revision, json: JSON.stringify(note.message) };
        return { entry, header: note.message.lecture };
      });
    // A page whose note is lost may never be sent, and would then go with its lecture.
    if (notes.length < keys.length) this.unreadable.keepCopy(join(this.folder, lecture));
    return notes;
  }

  private pageFile(lecture: string, sha256: string): string {
    return join(this.folder, lecture, `${sha256}.jpg`);
  }

  private noteFile({ lecture, key }: Pick<Entry, 'lecture' | 'key'>): string {
    return join(this.folder, lecture, `${key}.json`);
  }
}
