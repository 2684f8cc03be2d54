import {
  decodeFor,
  decodeStill,
  dewarp,
  encodeJpeg,
  fitSize,
  mapView,
  opticsOf,
  type Quad,
  type Size,
  type Still,
  type ViewMap,
} from '../../capture/index.js';
import { InputError } from '../../common/index.js';
import { blankAreas, type Room, roomForSize, viewSizeOf } from '../../inference/index.js';
import { judgeBlur, measureBlurIn } from '../setup/focus.js';
import type { Draft, Shape } from './draft.js';
import { type Verdict, WINDOW_ASPECT } from './messages.js';

/** Pixels: about four to each point of a phone's screen, which is what the magnifier enlarges by. */
const LONG_SIDE = 1440;
const QUALITY = 80;

function mapQuad(still: Still, room: Room, quad: Quad, size: Size): ViewMap {
  const fitted = roomForSize(room, still);
  if (!fitted) throw new InputError("The camera's stills have changed their shape: find the surfaces again");
  return mapView({ optics: opticsOf(fitted.lens, fitted.size), quad, size, mirror: room.mirror });
}

async function drawQuad(still: Still, room: Room, quad: Quad, size: Size): Promise<Buffer> {
  const [view] = await dewarp(blankAreas(still, room), [mapQuad(still, room, quad, size)]);
  return encodeJpeg(view, QUALITY);
}

/** As the pipeline gets it, with the blanked areas grey. */
export async function drawStill(still: Still, room: Room | undefined): Promise<Buffer> {
  return encodeJpeg(await decodeStill(blankAreas(still, room), { longSide: LONG_SIDE }), QUALITY);
}

/** A surface square on, no finer than the camera sees it. */
export function drawView(still: Still, draft: Draft, shape: Shape): Promise<Buffer> {
  const { room } = draft;
  const native = viewSizeOf(room, shape);
  const size = Math.max(native.width, native.height) > LONG_SIDE ? fitSize(native, LONG_SIDE) : native;
  return drawQuad(still, room, draft.quadOf(shape), size);
}

/** An area is not blanked while its own corners are dragged, or nobody could see what it covers. */
export function drawWindow(still: Still, { room }: Draft, shape: Shape, window: Quad): Promise<Buffer> {
  const blanked = room.blanked?.filter((corners) => corners !== shape.corners);
  return drawQuad(still, { ...room, blanked }, window, { width: LONG_SIDE, height: LONG_SIDE / WINDOW_ASPECT });
}

/** In the still's own pixels, since dewarping blurs. They are not blanked: the grey has the sharpest edges of all. */
export async function judgeFocus(still: Still, draft: Draft, shape: Shape): Promise<Verdict> {
  const { room } = draft;
  const map = mapQuad(still, room, draft.quadOf(shape), viewSizeOf(room, shape));
  const { picture } = await decodeFor(still, [{ ...map, halvings: { min: 0, max: 0 } }]);
  const { verdict, text, fix } = judgeBlur(measureBlurIn(picture));
  if (verdict === 'ok') return { tone: 'good', label: 'In focus', text };
  return fix ? { tone: 'warning', label: 'Blurred', text: `${text}: ${fix}` } : { tone: 'plain', label: 'Focus', text };
}
