import type { Picture, Still } from '../../capture/index.js';
import { InputError, type Log } from '../../common/index.js';
import type { ChangedParts, SavedState } from '../checkpoint.js';
import { fitsRoom, type Room, roomForSize } from './room.js';
import type { Surveyed, SurveyorState } from './state.js';
import { surveyorState } from './state.js';
import { amend, isBlind, isFull, isIdle, surveyedFrom, turnOver } from './survey/amendment.js';
import { facesAudience, realigned } from './survey/calibration.js';
import type { Look } from './survey/look.js';
import { mergeRecalled, recall } from './survey/memory.js';
import { isMirrored } from './survey/mirror.js';
import { ScreenAlarm } from './survey/screen-alarm.js';
import { Spool } from './survey/spool.js';
import { type Stills, Survey, type SurveyParts, unlessDamaged } from './survey/survey.js';

export interface SurveyorOptions extends SurveyParts {
  /** Unless it is true, the writing tells. */
  mirror?: boolean;
  /** A room that someone has calibrated. It is used as it is, until the camera is moved. */
  room?: Room;
  /** The room of the lecture before. Its surfaces are known from the start, if the camera is where it was. */
  lastRoom?: Room;
  /** Where stills wait for the survey. Without it they wait in memory. */
  spoolFolder?: string;
  saved?: SavedState;
  log?: Log;
}

export interface Placed {
  still: Still;
  room: Room;
}

/** Long enough for a lecturer to step aside. Whatever comes later is watched for. */
const SETTLING = { seconds: 30, leastStills: 3, mostStills: 16, looks: 3 };
/** Seconds between looks for late surfaces. They double after each, from the last thing that happened. */
const LOOK_GAPS = { first: 6, whileWaiting: 30, longest: 120, afterPreview: 600 };
/** Seconds. After each false alarm the screen alarm is heeded less often, up to this. */
const LONGEST_REST = 64;
/** One still of something else is a fault of the camera, or somebody in front of it. This many, and it was moved. */
const STILLS_TO_BE_MOVED = 3;

/** Gives each still of a lecture its room. Stills wait until the survey has settled, and while it has found nothing, so that none is lost. */
export class Surveyor {
  private readonly spool: Spool;
  private state: SurveyorState;
  /** An earlier pipeline has dealt with the stills up to this time. */
  private readonly resumedAt: number;
  private strangeStills = 0;
  private survey: Survey;
  private isPreviewed = false;
  private screenAlarm?: ScreenAlarm;
  private alarm = { isRaised: false, restUntil: 0, rest: 1 };

  constructor(private readonly options: SurveyorOptions) {
    this.spool = new Spool(options.spoolFolder);
    const fresh = { seconds: Number.NEGATIVE_INFINITY, calibrated: options.room, look: { at: 0, after: 0 } };
    this.state = options.saved?.take('surveyor', surveyorState) ?? fresh;
    this.resumedAt = this.state.seconds;
    const resumed = this.state.surveyed?.room;
    this.survey = new Survey(options, { lens: resumed?.surfaces.length ? resumed.lens : undefined });
  }

  /** Whether the room is the one of a person's room file, and not surveyed or remembered. */
  get isCalibrated(): boolean {
    return this.state.calibrated !== undefined;
  }

  /** Whether this is only one of the many rectangles around a wide lens, on which no writing ever came or went. */
  isMereGuess(name: string): boolean {
    const { room, unused, remembered } = this.state.surveyed ?? {};
    return room?.lens.kind !== 'flat' && unused?.includes(name) === true && !remembered?.includes(name);
  }

  /** Shows stills from all over a recording beforehand. Then none has to wait. */
  async preview(samples: Stills): Promise<void> {
    if (this.room) return;
    await this.survey.addAll(samples);
    this.isPreviewed = this.survey.looks.length > 0;
  }

  /** The stills that are ready, in order. The room is the same object until it changes. */
  async *place(still: Still): AsyncGenerator<Placed> {
    // The first still says where things are at the start.
    if (this.isPreviewed) await this.settle([still], { at: still.seconds, gap: LOOK_GAPS.afterPreview });
    if (this.state.look.after === 0) await unlessDamaged(this.checkCalibration(still));
    if (!this.room) {
      await this.spool.add(still);
      const waited = still.seconds - (await this.spool.at(0)).seconds;
      const { length } = this.spool;
      if (length >= SETTLING.mostStills || (waited >= SETTLING.seconds && length >= SETTLING.leastStills))
        yield* this.flush();
      return;
    }
    const { calibrated, surveyed, look } = this.state;
    if (calibrated) this.state = { ...this.state, calibrated: roomForSize(calibrated, still) ?? calibrated };
    const isAlarmed = this.alarm.isRaised && still.seconds >= this.alarm.restUntil;
    if (isAlarmed || still.seconds >= look.at) await unlessDamaged(this.lookAgain(still, isAlarmed));
    else if (surveyed && isBlind(surveyed)) return await this.spool.add(still);
    yield* this.drain();
    if (this.room && still.seconds > this.resumedAt) yield { still, room: this.room };
  }

  /** The stills that still wait. Throws an InputError if none of them can be decoded. */
  async *flush(): AsyncGenerator<Placed> {
    if (this.spool.length === 0) return;
    const last = await this.spool.at(this.spool.length - 1);
    if (this.room) await unlessDamaged(this.lookAgain(last, false));
    else await this.settle(this.spool.sample(SETTLING.looks), { at: last.seconds, gap: 4 * LOOK_GAPS.first });
    yield* this.drain();
  }

  /** Hears of each still that was released: its stage, to notice a screen that comes on, or none if it was elsewhere. */
  review(seconds: number, { stage, isDamaged }: { stage?: Picture; isDamaged?: boolean }): void {
    this.state = { ...this.state, seconds };
    if (!stage) {
      if (!isDamaged && ++this.strangeStills % STILLS_TO_BE_MOVED === 0) {
        this.forgetRoom('the camera no longer shows the room that it knows: surveying again');
      }
      return;
    }
    this.strangeStills = 0;
    const room = this.state.surveyed?.room;
    if (!room) return;
    this.screenAlarm ??= new ScreenAlarm(room);
    if (this.screenAlarm.notices(stage)) this.alarm.isRaised = true;
  }

  save(): ChangedParts {
    return [['surveyor', this.state]];
  }

  private async *drain(): AsyncGenerator<Placed> {
    const { room } = this;
    const lost: string[] = [];
    for await (const still of this.spool.drain()) {
      // Should the camera be moved meanwhile, the others must not wait for a survey of later stills.
      if (!room) lost.push(still.name);
      else if (still.seconds > this.resumedAt) yield { still, room };
    }
    if (lost.length > 0)
      throw new InputError(`${lost[0]} and the stills after it cannot be decoded: replace them with intact pictures`);
  }

  private forgetRoom(cause: string): void {
    this.options.log?.warn(cause);
    this.options.trace?.about('survey', 'room').event(cause);
    this.state = { seconds: this.state.seconds, look: this.state.look };
    this.survey = new Survey(this.options);
  }

  private get room(): Room | undefined {
    return this.state.calibrated ?? this.state.surveyed?.room;
  }

  private async checkCalibration(still: Still): Promise<void> {
    const room = this.state.calibrated && roomForSize(this.state.calibrated, still);
    if (!room) return;
    const look = await new Survey(this.options, { lens: room.lens }).add(still);
    this.planLook(still.seconds, LOOK_GAPS.longest);
    const calibrated = await realigned(room, look);
    if (calibrated !== room) this.options.log?.info('the camera has shifted since it was calibrated: following it');
    this.state = { ...this.state, calibrated };
    if (!facesAudience(calibrated, look)) return;
    this.forgetRoom('the calibrated room has the audience within a surface: surveying instead, so calibrate again');
  }

  private async settle(stills: Stills, { at, gap }: { at: number; gap: number }): Promise<void> {
    const wasPreviewed = this.isPreviewed;
    this.isPreviewed = false;
    await this.survey.addAll(stills);
    if (this.survey.looks.length === 0) return;
    this.adopt({ ...(await this.surveyAfresh()), wasPreviewed });
    this.planLook(at, gap);
  }

  /** The room as it is in `now`, or else in the first still that was looked at. */
  private async surveyAfresh(now?: Look): Promise<Surveyed> {
    const { lastRoom, mirror, room } = this.options;
    const look = now ?? this.survey.looks[0];
    const recalled = recall(lastRoom, look);
    const findings = mergeRecalled(await this.survey.conclude(now), recalled);
    const told = mirror || room?.mirror || (await isMirrored(findings, this.options));
    const surveyed = surveyedFrom(look, findings, told ?? (recalled.length > 0 && lastRoom?.mirror === true));
    return { ...surveyed, isMirrorInDoubt: told === undefined };
  }

  private async reconsider(before: Surveyed, look: Look): Promise<Surveyed> {
    const { room, isMirrorInDoubt, names } = before;
    if (names.length === 0) {
      // The lights may have been off, and then even the lens is in doubt.
      const fresh = await this.surveyAfresh(look);
      return fresh.room.surfaces.length > 0 ? fresh : before;
    }
    const findings = await this.survey.conclude(look);
    const after = amend(before, findings, { look, watchedSeconds: this.survey.watchedSeconds });
    const mirror = isMirrorInDoubt ? await isMirrored(findings, this.options) : undefined;
    if (mirror === undefined) return after;
    return { ...(mirror === room.mirror ? after : turnOver(after)), isMirrorInDoubt: false };
  }

  private async lookAgain(still: Still, isAlarmed: boolean): Promise<void> {
    const { surveyed } = this.state;
    if (!surveyed || !fitsRoom(still, surveyed.room) || isFull(surveyed)) return;
    this.adopt(await this.reconsider(surveyed, await this.survey.add(still)));
    const isFirstAlarm = isAlarmed && this.alarm.rest === 1;
    this.planLook(still.seconds, isFirstAlarm ? LOOK_GAPS.first : 2 * this.state.look.after);
    const wasQuiet = this.state.look.after >= LOOK_GAPS.whileWaiting;
    const rest = isAlarmed ? Math.min(LONGEST_REST, 2 * this.alarm.rest) : wasQuiet ? 1 : this.alarm.rest;
    this.alarm = { isRaised: false, rest, restUntil: isAlarmed ? still.seconds + rest : 0 };
  }

  private planLook(now: number, gap: number): void {
    const { surveyed } = this.state;
    const longest = surveyed?.wasPreviewed ? LOOK_GAPS.afterPreview : LOOK_GAPS.longest;
    const isWaiting = surveyed && isIdle(surveyed);
    const after = Math.min(gap, isWaiting ? LOOK_GAPS.whileWaiting : longest);
    this.state = { ...this.state, look: { at: now + after, after } };
  }

  private adopt(surveyed: Surveyed): void {
    if (surveyed.room !== this.room) {
      const { lens, surfaces, mirror } = surveyed.room;
      const names = surfaces.map(({ name }) => name);
      if (names.length > 0)
        this.options.log?.info({ lens: lens.kind, mirror, surfaces: names }, 'the room is surveyed');
      else this.options.log?.warn('no board or screen is in sight: check the camera with "tafelbild calibrate"');
      this.options.trace
        ?.about('survey', 'room')
        .event(`the lens is ${lens.kind}${mirror ? ' and mirrored' : ''}, with ${names.join(', ') || 'no surface'}`);
      this.screenAlarm = undefined;
    }
    this.state = { ...this.state, surveyed };
  }
}
