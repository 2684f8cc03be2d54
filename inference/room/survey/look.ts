import { decodeStill, type Lens, opticsOf, type Picture, type Quad, type Still } from '../../../capture/index.js';
import { Backdrop } from './backdrop.js';
import { measureOutline } from './features.js';
import { listFrames } from './frames.js';
import { type Found, type Networks, peopleIn, taughtIn } from './networks.js';
import { deriveFeatures, type Features, type Odds, weigh } from './odds.js';
import { outlinesIn } from './outlines.js';
import { overviewOf, overviewSideFor, overviewThrough } from './overview.js';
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
  const picture = await decodeStill(still, { longSide: overviewSideFor(lens) });
  const overview = overviewOf(picture, lens, still);
  const reading = await finder.read(still, overview, isThorough);
  return {
    ...reading,
    still,
    lens,
    picture,
    zooms: overview.flat ? [] : await zoomIn(still, opticsOf(lens, still), reading.writing),
    people: await peopleIn(overview, lens, detector),
    taught: objects ? await taughtIn(overview, objects) : [],
  };
}

/** Closes outlines around the writing, and weighs each. */
export function examine({ picture, zooms, ...evidence }: Evidence): Look {
  const { lens, still, people, writing } = evidence;
  const overviews = [
    overviewOf(picture, lens, still),
    ...zooms.map((zoom) => overviewThrough(zoom.picture, zoom.window)),
  ];
  const [figures, middles] = [people.map(({ quad }) => quad), writing.map(({ middle }) => middle)];
  const backdrops = overviews.map((overview) => new Backdrop(overview, figures));
  const candidates = backdrops.flatMap((backdrop, i) => {
    const outlines = outlinesIn(overviews[i], backdrop, middles);
    const frames = listFrames(outlines, writing);
    return outlines.flatMap((outline) => {
      const measured = measureOutline(outline, backdrop, writing, frames);
      if (!measured) return [];
      const features = deriveFeatures(measured);
      return { quad: outline.quad, cut: outline.cut, features, odds: weigh(features) };
    });
  });
  const rendering = lens.kind === 'flat' ? renderingOf(picture) : undefined;
  return { ...evidence, backdrop: backdrops[0], candidates, rendering };
}
