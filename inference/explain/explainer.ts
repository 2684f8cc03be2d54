import { appendFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { encodeJpeg, type Picture, type Still } from '../../capture/index.js';
import { type Cell, loadSheets, writeAtomically } from '../../common/index.js';
import type { Scene } from '../scenes/scene.js';
import type { Entry, Explanation, StillEntries } from './explanation.js';
import { namePicture, PAGE, prepareFolder, SCORES } from './folder.js';
import { tintCells } from './marks.js';
import { renderPage } from './page.js';
import type { Report, Step, Trace } from './trace.js';

/** Pixels. The survey's pictures hold the whole room, and there are few of them. */
const LONG_SIDES: Partial<Record<Step, number>> = { survey: 1600 };
const [USUAL_LONG_SIDE, QUALITY] = [640, 75];

/** A trace that is written to a folder: a page for people, its pictures, and every score as CSV. */
export class Explainer implements Trace {
  readonly #stills = new Map<string, StillEntries>();
  readonly #scenes = new Map<string, Explanation['scenes'][number]>();
  readonly #unwritten = { pictures: new Map<string, Picture>(), scores: [] as Cell[][] };
  #still: StillEntries = { name: '', seconds: 0, entries: [] };
  #pictureCount = 0;

  /** Throws an InputError if the folder holds something else. */
  constructor(private readonly folder: string) {
    prepareFolder(folder);
  }

  enter({ name, seconds }: Pick<Still, 'name' | 'seconds'>): void {
    this.#still = this.#stills.get(name) ?? { name, seconds, entries: [] };
    this.#stills.set(name, this.#still);
  }

  about(step: Step, subject: string): Report {
    return {
      scores: (values) => {
        const { name, seconds } = this.#still;
        Object.assign(this.#findEntry(step, subject).scores, values);
        for (const score of Object.entries(values))
          this.#unwritten.scores.push([name, seconds, step, subject, ...score]);
      },
      event: (text, scene) => void this.#findEntry(step, subject).events.push({ text, scene }),
      picture: (name, picture, marks = []) => {
        const file = namePicture(++this.#pictureCount);
        const tinted = tintCells(picture, marks, LONG_SIDES[step] ?? USUAL_LONG_SIDE);
        const outlines = marks.filter((mark) => 'outline' in mark);
        this.#unwritten.pictures.set(file, tinted);
        this.#findEntry(step, subject).figures.push({
          name,
          file,
          outlines,
          width: tinted.width,
          height: tinted.height,
        });
      },
    };
  }

  /** Writes what has been reported so far, so that it does not pile up, and the scenes that came of it. */
  async write(scenes: readonly Scene[]): Promise<void> {
    const { pictures, scores } = this.#unwritten;
    for (const { page, ...scene } of scenes) {
      const file = this.#scenes.get(scene.id)?.file ?? namePicture(++this.#pictureCount);
      this.#scenes.set(scene.id, { ...scene, file });
      await writeFile(join(this.folder, file), page);
    }
    for (const [file, picture] of pictures)
      await writeFile(join(this.folder, file), await encodeJpeg(picture, QUALITY));
    pictures.clear();
    await appendFile(join(this.folder, SCORES), (await loadSheets()).formatSheet(scores.splice(0)));
  }

  /** Gives the path of the page. */
  async finish(title: string): Promise<string> {
    await this.write([]);
    const stills = [...this.#stills.values()].sort((a, b) => a.seconds - b.seconds);
    const scenes = [...this.#scenes.values()].sort((a, b) => a.from - b.from);
    const page = join(this.folder, PAGE);
    await writeAtomically(page, renderPage({ title, stills, scenes }));
    return page;
  }

  #findEntry(step: Step, subject: string): Entry {
    const { entries } = this.#still;
    const known = entries.find((entry) => entry.step === step && entry.subject === subject);
    return known ?? entries[entries.push({ step, subject, scores: {}, events: [], figures: [] }) - 1];
  }
}
