import { type Lens, opticsOf, type Picture, type Size, type Still, sizeText } from '../../../capture/index.js';
import { InputError } from '../../../common/index.js';
import { type Mark, outlineQuad, type Trace } from '../../explain/trace.js';
import type { OtherCores } from '../../other-cores.js';
import { coverOf, jaccardOf, nameCandidate } from '../quads.js';
import { quadOf, type Room, type Surface } from '../room.js';
import { frameOf, stageOf } from '../stage.js';
import { CROWD, type Finding, findSurfaces } from './findings.js';
import { dropStrays, inOrder, listOnStage, projectorAspectOf, surfaceOf } from './front.js';
import { flatLensFor, lensOf } from './lens-finder.js';
import { examine, gatherEvidence, type Look } from './look.js';
import { isMirrored } from './mirror.js';
import type { Networks } from './networks.js';
import { placeAt, sharpen } from './placement.js';
import { type Sighting, sight } from './sightings.js';
import { countOf } from './tones.js';
import { WritingFinder } from './writing.js';

/** So many stills, spread over a lecture, are enough to survey its room. */
export const SURVEY_STILLS = 7;
/** A look at a panorama holds some 6 MB. */
const MOST_LOOKS = 9;
/** As `features.ts` measures it: a sixth of the still may be something else, such as a monitor. */
const MOST_UNEVEN = 0.4;
/** The share of the still that such a board takes up. */
const LEAST_FILLING = 0.9;

export type Stills = Iterable<Still> | AsyncIterable<Still>;

/** The looks at all stills of one size, in the order of time. A flat lens's angle is a guess so far. */
interface Series {
  lens: Lens;
  finder: WritingFinder;
  looks: { look: Look; sightings: Sighting[] }[];
}

/** A survey of a damaged still tells nothing. Whoever reads the still next reports it. */
export const unlessDamaged = (looking: Promise<unknown>): Promise<unknown> =>
  looking.catch((error: unknown) => (error instanceof InputError ? undefined : Promise.reject(error)));

const listLikely = (looks: Series['looks']): Sighting[] =>
  looks.flatMap(({ sightings }) => sightings).filter(({ odds }) => odds > 0);

/** The looks up to the first gap that no outline bridges: there the camera was moved. */
function untilMoved(looks: Series['looks']): Series['looks'] {
  const gap = looks.findIndex((_, at) => {
    const [before, after] = [looks.slice(0, at), looks.slice(at)];
    const isBridged = (from: Series['looks'], to: Series['looks']): boolean =>
      listLikely(from).some(({ quad }) =>
        to.some(({ look }) => look.candidates.some((one) => jaccardOf(one.quad, quad) > 0.8)),
      );
    const written = before.filter((one) => listLikely([one]).some(({ writing }) => writing.length > 0));
    // A screen that is pulled down hides a board too, and a projector goes off.
    const boards = [before, after].map((some) => listLikely(some).some(({ kind }) => kind === 'board'));
    return (
      written.length > 1 &&
      listLikely(after).length > 0 &&
      boards[0] === boards[1] &&
      !isBridged(before, after) &&
      !isBridged(after, before)
    );
  });
  return gap < 0 ? looks : looks.slice(0, gap);
}

/** In a screen recording, or with the camera close to a screen, the whole frame is the one surface. */
function findWholeFrame(looks: readonly Look[], findings: readonly Finding[]): Finding | undefined {
  const [look] = looks;
  // A head that was trained for this hall knows better.
  if (look.lens.kind !== 'flat' || findings.some(({ isTaught }) => isTaught)) return undefined;
  const quad = quadOf(opticsOf(look.lens, look.still), frameOf(look.still));
  const [white, rendered] = [
    looks.filter(({ rendering }) => rendering === 'white'),
    looks.filter(({ rendering }) => rendering),
  ];
  // A box on a slide comes and goes, and a board on a drawn wall stays.
  const hasLecturer = 2 * looks.filter(({ people }) => people.length > 0).length > looks.length;
  const stays = (finding: Finding): boolean =>
    finding.seen.length > 0.7 * looks.length &&
    finding.seen.some(({ writing }) => writing.length > 0) &&
    (hasLecturer || !finding.cut.includes(true));
  const isRecorded =
    3 * white.length >= looks.length || (2 * rendered.length >= looks.length && !hasLecturer && !findings.some(stays));
  const isFilled = findings.some(
    (one) => one.kind === 'screen' && one.cut.includes(true) && coverOf(one.quad, quad) > 0.75,
  );
  if (!isRecorded && !isFilled) return undefined;
  return {
    look,
    kind: 'screen',
    quad,
    cut: [true, true, true, true],
    odds: 5,
    writing: [],
    isTaught: false,
    inUse: true,
    seen: [],
  };
}

/** A lecturer before one even colour that fills the still stands at a board, on which little is written yet. */
function guessCloseBoard(look: Look): Finding[] {
  const isStoodAt = look.people.length > 0 && look.people.length < CROWD;
  const [frame] = look.candidates.filter(({ cut }) => countOf(cut) > 2).sort((a, b) => b.odds.board - a.odds.board);
  if (!isStoodAt || !frame || frame.features.uneven > MOST_UNEVEN || frame.features.black > 0) return [];
  if (coverOf(frame.quad, quadOf(opticsOf(look.lens, look.still), frameOf(look.still))) < LEAST_FILLING) return [];
  const { quad, cut } = frame;
  return [{ look, kind: 'board', quad, cut, odds: 0, writing: look.writing, isTaught: false, inUse: false, seen: [] }];
}

/** The surfaces that some looks show, where they are in `start`. Those in use come first. */
export function concludeFrom(series: Series['looks'], start: Look, trace?: Trace): Finding[] {
  const looks = series.map(({ look }) => look);
  const found = findSurfaces(
    looks,
    series.flatMap(({ sightings }) => sightings),
    trace,
  );
  const wholeFrame = findWholeFrame(looks, found);
  if (wholeFrame) return [wholeFrame];
  if (found.length === 0) return guessCloseBoard(start);
  const placed = placeAt(start, found);
  const front = dropStrays(placed, start.lens);
  for (const { quad } of placed.filter((finding) => !front.includes(finding))) {
    trace
      ?.about('survey', nameCandidate(quad))
      .event('dropped: it is not in use, or a second screen, and not at the front of the room');
  }
  return front;
}

function explain(trace: Trace, look: Look, picture: Picture, sightings: readonly Sighting[]): void {
  const { optics } = look.backdrop.overview;
  trace.enter(look.still);
  const marks = sightings.map(({ quad, kind, odds }): Mark => {
    const label = nameCandidate(quad);
    const candidate = look.candidates.find((one) => one.quad === quad);
    trace.about('survey', label).scores({ ...candidate?.odds, ...candidate?.features });
    return { kind: odds > 0 ? 'kept' : 'dropped', label: `${label} ${kind}`, outline: outlineQuad(quad, optics) };
  });
  const people = look.people.map(({ quad }): Mark => ({ kind: 'person', outline: outlineQuad(quad, optics) }));
  const writing = look.writing.map(({ quad }): Mark => ({ kind: 'gained', outline: outlineQuad(quad, optics) }));
  trace.about('survey', 'room').picture('candidates', picture, [...people, ...writing, ...marks]);
}

/** Names the findings, and settles a flat lens's angle by them. */
export function roomOf({ lens: guess, still }: Look, findings: readonly Finding[], mirror: boolean): Room {
  const size: Size = { width: still.width, height: still.height };
  const surfaces: Surface[] = [];
  const [whole, staged]: Surface[][] = [[], []];
  const onStage = listOnStage(findings);
  for (const finding of inOrder(findings, mirror)) {
    const surface = surfaceOf(finding, { lens: guess, size, taken: surfaces.map(({ name }) => name) });
    if (surface) surfaces.push(surface);
    if (surface && !finding.cut.includes(true)) whole.push(surface);
    if (surface && onStage.includes(finding)) staged.push(surface);
  }
  const lens =
    guess.kind === 'flat'
      ? flatLensFor(
          guess,
          size,
          whole.map(({ corners }) => corners),
        )
      : guess;
  for (const surface of whole) {
    const aspect = surface.kind === 'screen' && projectorAspectOf(quadOf(opticsOf(lens, size), surface.corners));
    if (aspect) surface.aspect = aspect;
  }
  return { size, lens, mirror, surfaces, stage: stageOf(lens, size, staged) };
}

export interface SurveyParts extends Networks {
  otherCores?: Pick<OtherCores, 'findCandidates'>;
}

/** Gathers looks at the stills of one camera. */
export class Survey {
  private readonly bySize = new Map<string, Series>();

  /** `lens` is for a camera whose lens is known. `isThorough` reads all small writing, also where nothing changes. */
  constructor(
    private readonly networks: SurveyParts,
    private readonly options: { lens?: Lens; isThorough?: boolean } = {},
  ) {}

  /** Those of the size with the most: a stray still of another size does not count. */
  get looks(): Look[] {
    return this.longest.map(({ look }) => look);
  }

  /** From the first look to the last. */
  get watchedSeconds(): number {
    const times = this.looks.map(({ still }) => still.seconds);
    return Math.max(...times) - Math.min(...times);
  }

  /** Throws an InputError for a damaged still. */
  async add(still: Still): Promise<Look> {
    const series = this.findSettled(still) ?? (await this.seriesFor(still));
    const { isThorough } = this.options;
    const evidence = await gatherEvidence(still, { ...series, isThorough }, this.networks);
    const look = examine(evidence, await this.networks.otherCores?.findCandidates(evidence));
    const sightings = sight(look, this.networks.objects?.labels);
    if (this.networks.trace) explain(this.networks.trace, look, evidence.picture, sightings);
    const others = series.looks.filter(
      (other) => other.look.still.name !== still.name || other.look.still.seconds !== still.seconds,
    );
    // The first look stays, since it tells what has changed over the longest time.
    if (others.length >= MOST_LOOKS && !isThorough) others.splice(1, 1);
    series.looks = [...others, { look, sightings }].sort((a, b) => a.look.still.seconds - b.look.still.seconds);
    this.bySize.set(sizeText(still), series);
    return look;
  }

  /** Passes over damaged stills. With other cores, each look begins while the one before is being finished. */
  async addAll(stills: Stills): Promise<void> {
    let underWay: Promise<unknown> | undefined;
    for await (const still of stills) {
      const mayOverlap = this.networks.otherCores && this.findSettled(still);
      if (!mayOverlap) await underWay;
      const looking = unlessDamaged(this.add(still));
      // Should it fail, that is thrown in its turn.
      looking.catch(() => undefined);
      await (mayOverlap ? underWay : looking);
      underWay = looking;
    }
    await underWay;
  }

  /** The surfaces, where they are in the first look, or else in `now`. */
  conclude(now?: Look): Promise<Finding[]> {
    const looks = now ? this.longest : untilMoved(this.longest);
    return Promise.all(concludeFrom(looks, now ?? looks[0].look, this.networks.trace).map(sharpen));
  }

  private get longest(): Series['looks'] {
    const all = [...this.bySize.values()].map(({ looks }) => looks);
    return all.sort((a, b) => b.length - a.length || b[0].look.still.width - a[0].look.still.width)[0] ?? [];
  }

  /** With the lights off, a fisheye shows no rim and no line is seen to bend, so its lens stays in doubt. */
  private findSettled(still: Still): Series | undefined {
    const known = this.bySize.get(sizeText(still));
    return this.options.lens || known?.looks.some(({ look }) => look.candidates.length > 1) ? known : undefined;
  }

  private async seriesFor(still: Still): Promise<Series> {
    const known = this.bySize.get(sizeText(still));
    const lens = this.options.lens ?? (await lensOf(still));
    if (known && JSON.stringify(known.lens) === JSON.stringify(lens)) return known;
    return { lens, finder: new WritingFinder(this.networks.text, lens), looks: [] };
  }
}

/** Works out the lens, the boards and the screens from some stills of one camera. Without `mirror`, the writing tells. */
export async function surveyRoom(stills: Stills, options: Networks & { mirror?: boolean }): Promise<Room> {
  const survey = new Survey(options, { isThorough: true });
  await survey.addAll(stills);
  const [first] = survey.looks;
  if (!first) throw new InputError('No still could be decoded: a survey needs at least one intact picture');
  const findings = await survey.conclude();
  return roomOf(first, findings, options.mirror ?? (await isMirrored(findings, options)) ?? false);
}
