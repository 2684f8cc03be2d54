import {
  type Box,
  type Corners,
  dewarp,
  type Lens,
  mapView,
  opticsOf,
  type Quad,
  type Still,
} from '../../../capture/index.js';
import { boardStateOf } from '../../boards/reader.js';
import { sigmoid } from '../../models/detector/boxes.js';
import type { StateModel } from '../../models/trained-model.js';
import { boundsIn } from '../quads.js';
import { cornersOf, viewSizeOf } from '../room.js';
import type { Found, Networks } from './networks.js';
import { isSurface } from './sightings.js';
import { Survey } from './survey.js';

export interface StillObject {
  /** `person`, `board`, `screen`, or one of a trained head's own. */
  label: string;
  score: number;
  /** In the still's pixels, clockwise from the top left. */
  corners: Corners;
  /** Of a board: `empty`, `partial` or `full`. */
  state?: string;
}

async function stateOf(
  board: { quad: Quad; corners: Corners },
  { still, lens, people, model }: { still: Still; lens: Lens; people: readonly Found[]; model?: StateModel },
): Promise<string> {
  const size = viewSizeOf({ lens, size: still }, board);
  const [view] = await dewarp(still, [mapView({ optics: opticsOf(lens, still), quad: board.quad, size })]);
  if (model) return (await model.classify(view)).label;
  const boxes = people.flatMap(({ quad }): Box[] => {
    const [left, top, right, bottom] = boundsIn(quad, board.quad).map((bound) => Math.min(1, Math.max(0, bound)));
    const box = {
      left: left * size.width,
      top: top * size.height,
      width: (right - left) * size.width,
      height: (bottom - top) * size.height,
    };
    return box.width > 0 && box.height > 0 ? [box] : [];
  });
  return boardStateOf(view, boxes).state;
}

/** The boards, lit screens and people in a single still. Throws an InputError for a damaged one. */
export async function objectsIn(
  still: Still,
  networks: Networks & { state?: StateModel },
): Promise<{ lens: Lens; objects: StillObject[] }> {
  const survey = new Survey(networks, { isThorough: true });
  const { lens, people, taught } = await survey.add(still);
  const surfaces = (await survey.conclude()).map(({ kind, odds, quad }) => ({
    label: kind,
    score: sigmoid(odds),
    quad,
  }));
  const others = taught.filter(({ label }) => !isSurface(label) && label !== 'person');
  const objects: StillObject[] = [];
  for (const { label, score, quad } of [...surfaces, ...people, ...others]) {
    const corners = cornersOf(opticsOf(lens, still), quad);
    if (!corners) continue;
    const state =
      label === 'board' ? await stateOf({ quad, corners }, { still, lens, people, model: networks.state }) : undefined;
    objects.push({ label, score, corners, state });
  }
  return { lens, objects };
}
