import { type Lens, opticsOf, type Size, type Still } from '../../../capture/index.js';
import { InputError } from '../../../common/index.js';
import type { Trace } from '../../explain/trace.js';
import { coverOf, jaccardOf, nameCandidate } from '../quads.js';
import { quadOf, type Room, type Surface } from '../room.js';
import { frameOf, stageOf } from '../stage.js';
import { type Finding, findingsIn } from './findings.js';
import { atTheFront, inOrder, projectorAspectOf, surfaceOf } from './front.js';
import { flatLensFor, lensOf } from './lens-finder.js';
import { type Networks, type StillSurvey, surveyStill } from './still-survey.js';
import { countOf } from './tones.js';

/** So many stills, spread over a lecture, are enough to survey its room. */
export const SURVEY_STILLS = 4;

export type Stills = Iterable<Still> | AsyncIterable<Still>;

/** The surveys of all stills of one size. A flat lens is a guess until the surfaces are known. */
export interface Series {
  size: Size;
  lens: Lens;
  surveys: StillSurvey[];
}

/** A survey of a damaged still tells nothing. Whoever reads the still next reports it. */
export const unlessDamaged = (looking: Promise<void>): Promise<void> =>
  looking.catch((error: unknown) => (error instanceof InputError ? undefined : Promise.reject(error)));

const showsSurfaces = ({ sightings }: StillSurvey): boolean =>
  sightings.some(({ scores }) => Math.max(scores.board, scores.screen) > 0.5);

/** The surveys up to the first gap that no candidate bridges: there the camera was moved. */
function untilMoved(surveys: StillSurvey[]): StillSurvey[] {
  const quadsOf = (some: StillSurvey[]) =>
    some.flatMap(({ sightings }) => sightings).filter(({ cut }) => countOf(cut) < 2);
  const gap = surveys.findIndex((_, at) => {
    const [before, after] = [surveys.slice(0, at), surveys.slice(at)];
    const isBridged = quadsOf(before).some((a) => quadsOf(after).some((b) => jaccardOf(a.quad, b.quad) > 0.6));
    return (
      !isBridged && quadsOf(before).length > 0 && before.filter(showsSurfaces).length > 1 && after.some(showsSurfaces)
    );
  });
  return gap < 0 ? surveys : surveys.slice(0, gap);
}

/** The surfaces in a series, surest first. In a screen recording there is one, the whole frame. */
export function surfacesIn({ size, lens, surveys }: Series, trace?: Trace): Finding[] {
  const frame = quadOf(opticsOf(lens, size), frameOf(size));
  const recorded = surveys.filter(({ rendering }) => rendering);
  const wholeFrame: Finding[] = [
    { kind: 'screen', quad: frame, score: 1, inUse: true, isCut: true, isDark: false, isFirm: true },
  ];
  if (3 * recorded.filter(({ rendering }) => rendering === 'white').length >= surveys.length) return wholeFrame;

  const found = findingsIn(untilMoved(surveys), lens.kind === 'flat', trace);
  const findings = atTheFront(found, lens);
  for (const finding of found.filter((each) => !findings.includes(each))) {
    trace?.about('survey', nameCandidate(finding.quad)).event('dropped: it is not at the front of the room');
  }
  // The plain body of a slide is not all of it.
  const hasAudience = surveys.some(({ people }) => people.length > 2);
  const filling = findings.find(({ kind, quad, isCut }) => kind === 'screen' && isCut && coverOf(quad, frame) > 0.65);
  // Nobody aims a camera at a bare cloth alone, so that is a whiteboard on which nothing is written yet.
  if (filling && !hasAudience) return filling.inUse ? wholeFrame : [{ ...filling, kind: 'board' }];
  // A box on a slide comes and goes, and a board on a drawn wall stays.
  const hasLecturer = 2 * surveys.filter(({ people }) => people.length > 0).length > surveys.length;
  const stays = ({ kind, quad, isCut }: Finding): boolean =>
    (!isCut || (kind === 'board' ? hasLecturer : coverOf(quad, frame) < 0.4)) &&
    coverOf(quad, frame) > 0.04 &&
    surveys.filter(({ sightings }) => sightings.some((one) => jaccardOf(one.quad, quad) > 0.3)).length >
      0.7 * surveys.length;
  return 2 * recorded.length >= surveys.length && !findings.some(stays) ? wholeFrame : findings;
}

/** Names the findings, and settles the lens by them. */
export function roomOf({ size, lens: guess }: Series, findings: readonly Finding[], mirror: boolean): Room {
  const surfaces: Surface[] = [];
  const whole: Surface[] = [];
  for (const finding of inOrder(findings, mirror)) {
    const surface = surfaceOf(finding, { lens: guess, size, taken: surfaces.map(({ name }) => name) });
    if (surface) surfaces.push(surface);
    if (surface && !finding.isCut) whole.push(surface);
  }
  const lens =
    guess.kind === 'flat'
      ? flatLensFor(
          size,
          whole.map(({ corners }) => corners),
        )
      : guess;
  for (const surface of whole) {
    const aspect = surface.kind === 'screen' && projectorAspectOf(quadOf(opticsOf(lens, size), surface.corners));
    if (aspect) surface.aspect = aspect;
  }
  return { size, lens, mirror, surfaces, stage: stageOf(lens, size, surfaces) };
}

/** Gathers surveys of the stills of one camera. */
export class Survey {
  private readonly bySize = new Map<string, Series>();

  constructor(private readonly networks: Networks) {}

  /** The series with the most looks: a stray still of another size does not count. */
  get series(): Series | undefined {
    return [...this.bySize.values()].sort((a, b) => b.surveys.length - a.surveys.length)[0];
  }

  /** Throws an InputError for a damaged still. */
  async add(still: Still): Promise<void> {
    const key = `${still.width}×${still.height}`;
    const known = this.bySize.get(key);
    // With the lights off, a fisheye shows no rim.
    const isSure = known && (known.lens.kind !== 'flat' || known.surveys.some(showsSurfaces));
    const lens = isSure ? known.lens : await lensOf(still);
    const survey = await surveyStill(still, lens, this.networks);
    const surveys = [survey, ...(known?.lens.kind === lens.kind ? known.surveys : [])].sort(
      (a, b) => a.seconds - b.seconds,
    );
    this.bySize.set(key, { size: { width: still.width, height: still.height }, lens, surveys });
  }

  /** Passes over damaged stills. */
  async addAll(stills: Stills): Promise<void> {
    for await (const still of stills) await unlessDamaged(this.add(still));
  }
}

/** Works out the lens, the boards and the screens from some stills of one camera. */
export async function surveyRoom(stills: Stills, options: Networks & { mirror?: boolean }): Promise<Room> {
  const survey = new Survey(options);
  await survey.addAll(stills);
  const { series } = survey;
  if (!series) throw new InputError('No still could be decoded: a survey needs at least one intact picture');
  return roomOf(series, surfacesIn(series), options.mirror ?? false);
}
