import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeAtomicallySync } from '../../common/index.js';
import { type LectureHeader, lectureSchema, parseJson, sha256Of } from '../protocol/messages.js';
import type { Entry } from './queue.js';

const noteSchema = z.object({
  format: z.literal(1),
  revision: z.int(),
  message: z.looseObject({ lecture: lectureSchema }),
});

function readIfThere(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

/**
 * The outbox's files, one folder a lecture: the pages, and beside them a note for each message that must outlive
 * the database. Pages stay until their lecture is delivered, so that a revision never writes the same page twice.
 */
export class Shelf {
  constructor(private readonly folder: string) {}

  hasPage(lecture: string, sha256: string): boolean {
    return existsSync(this.pageFile(lecture, sha256));
  }

  putPage(lecture: string, sha256: string, page: Uint8Array): void {
    writeAtomicallySync(this.pageFile(lecture, sha256), page);
  }

  /** Nothing if it is missing or damaged. */
  page(lecture: string, sha256: string): Buffer | undefined {
    const bytes = /^[0-9a-f]{64}$/.test(sha256) ? readIfThere(this.pageFile(lecture, sha256)) : undefined;
    return bytes && sha256Of(bytes) === sha256 ? bytes : undefined;
  }

  putNote(entry: Entry): void {
    writeAtomicallySync(this.noteFile(entry), `{"format":1,"revision":${entry.revision},"message":${entry.json}}\n`);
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
  notes(): { entry: Entry; header: LectureHeader }[] {
    const lectures = existsSync(this.folder) ? readdirSync(this.folder, { withFileTypes: true }) : [];
    const rank = (key: string): number => Number(key === 'end') - Number(key === 'lecture');
    return lectures
      .filter((item) => item.isDirectory())
      .flatMap(({ name: lecture }) =>
        readdirSync(join(this.folder, lecture))
          .filter((name) => name.endsWith('.json'))
          .map((name) => name.slice(0, -'.json'.length))
          .sort((a, b) => rank(a) - rank(b))
          .flatMap((key) => {
            const { data } = noteSchema.safeParse(parseJson(readIfThere(this.noteFile({ lecture, key })) ?? ''));
            if (!data) return [];
            const entry = { lecture, key, revision: data.revision, json: JSON.stringify(data.message) };
            return { entry, header: data.message.lecture };
          }),
      );
  }

  private pageFile(lecture: string, sha256: string): string {
    return join(this.folder, lecture, `${sha256}.jpg`);
  }

  private noteFile({ lecture, key }: Pick<Entry, 'lecture' | 'key'>): string {
    return join(this.folder, lecture, `${key}.json`);
  }
}
