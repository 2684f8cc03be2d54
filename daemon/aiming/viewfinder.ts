import type { Camera, Still } from '../../capture/index.js';
import { InputError, messageOf, startChild, type Thread } from '../../common/index.js';
import { blankAreas, roomForSize } from '../../inference/index.js';
import type { KnownRoom } from '../known-room.js';
import type { SurveySettings } from '../setup/camera-checks.js';
import { Draft } from './draft.js';
import type { SurveyChild } from './survey-child.js';

/** A survey takes seconds for each, and somebody is waiting for it. */
const SURVEYED_STILLS = 3;

export interface ViewfinderOptions {
  camera: Camera;
  knownRoom: KnownRoom;
  survey: SurveySettings;
}

/** The camera's latest stills, in memory alone, and the draft of the room that they show. */
export class Viewfinder {
  /** There once the lens is known. */
  draft?: Draft;
  /** Counts the stills. */
  frame = 0;
  cameraFault?: string;
  surveyFault?: string;
  readonly #closing = new AbortController();
  #recent: Still[] = [];
  #watching?: Promise<void>;
  #child?: Thread<SurveyChild>;

  constructor(private readonly options: ViewfinderOptions) {}

  get isSurveying(): boolean {
    return this.#child !== undefined;
  }

  get still(): Still {
    const still = this.#recent.at(-1);
    if (!still) throw new InputError(this.cameraFault ?? 'The camera has given no still yet: wait a moment');
    return still;
  }

  start(): void {
    this.#watching ??= this.#watch().catch((error) => {
      this.cameraFault = messageOf(error);
    });
  }

  /** Finds the lens and the surfaces anew, in a process of its own. Never rejects. */
  async survey(): Promise<void> {
    if (this.#child || this.#recent.length === 0) return;
    const { camera, survey } = this.options;
    const child = startChild<SurveyChild>('daemon/aiming/survey-child');
    [this.#child, this.surveyFault] = [child, undefined];
    try {
      const stills: Still[] = [];
      const source = (await camera.recording?.())?.sample(SURVEYED_STILLS) ?? this.#recent;
      for await (const still of source) stills.push(blankAreas(still, this.draft?.room));
      const room = await child.remote.survey(stills, survey);
      if (this.draft) this.draft.adopt(room);
      else this.draft = new Draft(room, false);
    } catch (error) {
      this.surveyFault = `The room cannot be surveyed: ${messageOf(error)}`;
    } finally {
      await child.end();
      this.#child = undefined;
    }
  }

  /** Resolves when the camera is free. */
  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.all([this.#watching, this.#child?.end()]);
    this.#recent = [];
  }

  async #watch(): Promise<void> {
    const { camera, knownRoom } = this.options;
    const onFault = (cause: string | undefined) => (this.cameraFault = cause);
    for await (const still of camera.stills({ signal: this.#closing.signal, onFault })) {
      this.#recent = [...this.#recent, still].slice(-SURVEYED_STILLS);
      if (this.frame++ > 0 || this.#closing.signal.aborted) continue;
      const known = knownRoom.read();
      const room = known && roomForSize(known, still);
      if (room) this.draft = new Draft(room, knownRoom.isConfirmed);
      else void this.survey();
    }
  }
}
