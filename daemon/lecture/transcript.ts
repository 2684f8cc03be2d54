import type { Camera, Still } from '../../capture/index.js';
import type { Log } from '../../common/index.js';
import {
  type Composition,
  type Pipeline,
  type PipelineOptions,
  type PipelineOutput,
  type Room,
  SURVEY_STILLS,
} from '../../inference/index.js';
import type { Outbox } from '../../sync/index.js';
import type { Checkpoint, Progress } from './checkpoint.js';
import type { Lecture } from './lecture.js';
import { Wear } from './wear.js';

/** A sitting's revisions lie above all that an earlier one sent, also after its last checkpoint. */
const REVISIONS_A_SITTING = 1_000_000;
/** As a share of the board: about one short word. */
const NEW_INK = 0.0002;
const SKIPS_TO_BE_A_FAULT = 5;
/** A screen that plays a video never settles. */
const MAX_UNSETTLED_STILLS = 60;

export interface Desk {
  camera: Camera;
  outbox: Outbox;
  openPipeline(options: Pick<PipelineOptions, 'checkpoint' | 'spoolFolder'>): Promise<Pipeline>;
  onRoom(room: Room): Promise<void>;
  log: Log;
}

function differ(now: Composition, before: Composition | undefined): boolean {
  return (
    now.boards.some(({ ink }, i) => !(Math.abs(ink - (before?.boards[i]?.ink ?? 0)) < NEW_INK)) ||
    now.screens.some(({ slide }, i) => slide !== (before?.screens[i]?.slide ?? null))
  );
}

/** One sitting of a scribe: stills go in, scenes go to the outbox, and a checkpoint keeps what is in neither yet. */
export class Transcript {
  /** Why the stills are of no use, while that lasts. */
  fault?: string;
  readonly #wear = new Wear();
  readonly #sceneIds = new Set<string>();
  /** The last composition that showed something new. */
  #news?: Composition;
  #skipsInARow = 0;
  #unsettledStills = 0;

  private constructor(
    private readonly scribe: Pipeline,
    private readonly lecture: Lecture,
    private readonly checkpoint: Checkpoint,
    private readonly progress: Progress,
    private readonly desk: Desk,
    private readonly isFresh: boolean,
  ) {}

  static async open(lecture: Lecture, checkpoint: Checkpoint, progress: Progress, desk: Desk): Promise<Transcript> {
    const saved = await checkpoint.load();
    const { sittings } = lecture.facts;
    if (!saved && sittings > 0) progress.prefix = `${sittings}-`;
    lecture.change({ sittings: sittings + 1 });
    const scribe = await desk.openPipeline({ checkpoint: saved, spoolFolder: lecture.spoolFolder });
    return new Transcript(scribe, lecture, checkpoint, progress, desk, saved === undefined);
  }

  /** A replay can be surveyed as a whole beforehand, as `run` does it. The feed reports one that cannot be read. */
  async preview(): Promise<void> {
    const recording = this.isFresh ? await this.desk.camera.recording?.().catch(() => undefined) : undefined;
    if (!recording) return;
    await this.scribe.preview(recording.sample(SURVEY_STILLS));
    await this.#save(this.progress);
  }

  async next(still: Still): Promise<void> {
    const { progress, lecture } = this;
    await this.#tellMarks();
    const notes = await this.scribe.next(still);
    progress.still = { name: still.name, seconds: still.seconds };
    this.#noteSkips(notes);
    const hasNewScene = notes.scenes.some(({ id }) => !this.#sceneIds.has(id));
    const news = notes.compositions.findLast((composition) => differ(composition, this.#news));
    this.#news = news ?? this.#news;
    if (news || notes.compositions.some(({ people }) => people.length > 0)) progress.lifeAge = lecture.age;
    await this.#send(notes);
    // No composition means that the still waits for the survey, and only a checkpoint remembers that.
    const isDue = this.#wear.allowsAfter({
      hasNews: hasNewScene || news !== undefined || notes.compositions.length === 0,
    });
    this.#unsettledStills = notes.isSettled ? 0 : this.#unsettledStills + 1;
    if ((isDue || hasNewScene) && !this.#shouldWait) await this.#save({ ...progress, stills: progress.stills + 1 });
    progress.stills++;
  }

  async rest(): Promise<void> {
    if (this.#wear.hasUnsavedStills && !this.#shouldWait) await this.#save(this.progress);
  }

  async finish(): Promise<void> {
    await this.#tellMarks();
    await this.#send(await this.scribe.finish());
  }

  close(): Promise<void> {
    return this.scribe.close();
  }

  /** A replay shows again what came after its checkpoint, so it can wait for one that leaves nothing out. */
  get #shouldWait(): boolean {
    return this.desk.camera.recording !== undefined && this.#unsettledStills % MAX_UNSETTLED_STILLS > 0;
  }

  #noteSkips({ compositions, skipped }: PipelineOutput): void {
    if (compositions.length > 0) this.#skipsInARow = 0;
    if (this.#skipsInARow < SKIPS_TO_BE_A_FAULT) for (const line of skipped) this.desk.log.warn(line);
    this.#skipsInARow += skipped.length;
    this.fault =
      this.#skipsInARow < SKIPS_TO_BE_A_FAULT ? undefined : (this.fault ?? `No still is of use: ${skipped.at(-1)}`);
  }

  async #tellMarks(): Promise<void> {
    const { progress, lecture } = this;
    while (progress.marks < lecture.facts.marks.length) await this.scribe.mark(lecture.facts.marks[progress.marks++]);
  }

  async #send({ compositions, scenes, room }: PipelineOutput): Promise<void> {
    const { outbox, onRoom } = this.desk;
    const { id, facts } = this.lecture;
    const { prefix } = this.progress;
    if (room) await onRoom(room);
    for (const scene of scenes) this.#sceneIds.add(scene.id);
    outbox.addCompositions(
      id,
      compositions.map((composition) => ({
        ...composition,
        screens: composition.screens.map(({ name, slide }) => ({ name, slide: slide && prefix + slide })),
      })),
    );
    const base = (facts.sittings - 1) * REVISIONS_A_SITTING;
    outbox.addScenes(
      id,
      scenes.map((scene) => ({ ...scene, id: prefix + scene.id, revision: base + scene.revision })),
    );
  }

  /** The outbox comes first: a checkpoint must never get ahead of scenes that are only in memory. */
  async #save(progress: Progress): Promise<void> {
    const { outbox } = this.desk;
    outbox.flush();
    if (outbox.fault) return;
    const parts = await this.scribe.checkpoint();
    this.#wear.spent(await this.checkpoint.save(parts, { ...progress, age: this.lecture.age }));
  }
}
