import { decodeStill, type Lens, opticsOf, type Picture, type Quad, type Still } from '../../../capture/index.js';
import { Backdrop } from './backdrop.js';
import { measureOutline } from './features.js';
import { listFrames } from './frames.js';
import { type Found, type Networks, peopleIn, taughtIn } from './networks.js';
import { deriveFeatures, type Features, type Odds, weigh } from './odds.js';
import { outlinesIn } from './outlines.js';
import { type Overview, overviewOf, overviewSideFor, overviewThrough } from './overview.js';
import { type Rendering, renderingOf } from './rendering.js';
import type { Reading, WritingFinder } from './writing.js';
import { type Zoom, zoomIn } from './zooms.js';

/** What the networks have made of one still. It is plain data. */
export interface Evidence extends Reading {
  still: Still;
  lens: Lens;
  /** The whole still, small. */
  picture: Picture;
  zooms: Zoom[];
  people: Found[];
  /** All that a trained head found. */
  taught: Found[];
}

export interface Candidate {
  quad: Quad;
  /** For each side, whether it is the still's border. */
  cut: boolean[];
  features: Features;
  odds: Odds;
}

/** What one still tells of its room. */
export interface Look extends Omit<Evidence, 'picture' | 'zooms'> {
  backdrop: Backdrop;
  candidates: Candidate[];
  rendering?: Rendering;
}

/** Throws an InputError for a damaged still. */
export async function gatherEvidence(
  still: Still,
  { lens, finder, isThorough = false }: { lens: Lens; finder: WritingFinder; isThorough?: boolean },
  { detector, objects }: Networks,
): Promise<Evidence> {
  const decoding = decodeStill(still, { longSide: overviewSideFor(lens) }).then((small) =>
    overviewOf(small, lens, still),
  );
  const reading = await finder.read(still, decoding, isThorough);
  const overview = await decoding;
  const [zooms, people] = await Promise.all([
    overview.flat ? [] : zoomIn(still, opticsOf(lens, still), reading.writing),
    peopleIn(overview, lens, detector),
  ]);
  return {
    ...reading,
    still,
    lens,
    picture: overview.picture,
    zooms,
    people,
    taught: objects ? await taughtIn(overview, objects) : [],
  };
}

const makeBackdrop = (overview: Overview, { people }: Evidence): Backdrop =>
  new Backdrop(
    overview,
    people.map(({ quad }) => quad),
  );

/** Closes outlines around the writing, and weighs each. `known` is the whole still's backdrop. */
export function findCandidates(evidence: Evidence, known?: Backdrop): Candidate[] {
  const { picture, zooms, lens, still, writing } = evidence;
  const overviews = [
    overviewOf(picture, lens, still),
    ...zooms.map((zoom) => overviewThrough(zoom.picture, zoom.window)),
  ];
  const middles = writing.map(({ middle }) => middle);
  return overviews.flatMap((overview, i) => {
    const backdrop = (i === 0 && known) || makeBackdrop(overview, evidence);
    const outlines = outlinesIn(overview, backdrop, middles);
    const frames = listFrames(outlines, writing);
    return outlines.flatMap((outline) => {
      const measured = measureOutline(outline, backdrop, writing, frames);
      if (!measured) return [];
      const features = deriveFeatures(measured);
      return { quad: outline.quad, cut: outline.cut, features, odds: weigh(features) };
    });
  });
}

/** The `candidates` are given if another core has found them. */
export function examine(evidence: Evidence, candidates?: Candidate[]): Look {
  const { picture, zooms: _, ...kept } = evidence;
  const backdrop = makeBackdrop(overviewOf(picture, kept.lens, kept.still), evidence);
  const rendering = kept.lens.kind === 'flat' ? renderingOf(picture) : undefined;
  return { ...kept, backdrop, candidates: candidates ?? findCandidates(evidence, backdrop), rendering };
}
