import { useEffect, useRef, useState } from 'preact/hooks';
import { type Framing, type Place, type ShapeState, WINDOW_ASPECT } from '../messages.js';
import { ask, loadPicture, type Send, useLatest } from './device.js';

const CORNER_NAMES = ['Top left', 'Top right', 'Bottom right', 'Bottom left'];
const ALL_CORNERS = [0, 1, 2, 3];
/** In shares of the window's width: what the magnifier shows, one press of an arrow key, and how near is "at the edge". */
const [MAGNIFIED, KEY_STEP, EDGE] = [0.12, 0.001, 0.03];
const ARROWS: Record<string, Place> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const MAX_ZOOM_OUT = 5;
const HEIGHT = 1 / WINDOW_ASPECT;

interface Props {
  shape: ShapeState;
  frame: number;
  /** A new shape is shown with much around it, since its corners have far to go. */
  isNew?: boolean;
  send: Send;
  onDone(): void;
}

const within = (share: number): number => Math.min(1, Math.max(0, share));

const shift = (corners: readonly Place[], moved: number[], [across, down]: Place): Place[] =>
  corners.map(([x, y], i) => (moved.includes(i) ? [within(x + across), within(y + down)] : [x, y]));

function Drawing({ picture, corners, viewBox }: { picture: string; corners: readonly Place[]; viewBox: string }) {
  return (
    <svg viewBox={viewBox} aria-hidden="true">
      <image href={picture} width={1} height={HEIGHT} />
      <polygon points={corners.map(([x, y]) => `${x},${y * HEIGHT}`).join(' ')} />
    </svg>
  );
}

/** The window, which is asked for anew on `reframe`, and its live picture. The two always belong together. */
function useWindow(path: string, frame: number, firstZoom: number) {
  const [wanted, setWanted] = useState({ zoomOut: firstZoom, turn: 0 });
  const framed = useRef<{ turn: number; framing: Framing }>(undefined);
  async function load() {
    if (framed.current?.turn !== wanted.turn) {
      const framing = await ask<Framing>('GET', `${path}/framing?zoomOut=${wanted.zoomOut}`);
      framed.current = { turn: wanted.turn, framing };
    }
    const { framing } = framed.current;
    return { framing, picture: await loadPicture(`${path}/window.jpg?window=${encodeURIComponent(framing.window)}`) };
  }
  const shown = useLatest(`${wanted.turn} ${frame}`, load, ({ picture }) => URL.revokeObjectURL(picture));
  const reframe = (zoomOut = wanted.zoomOut): void => setWanted(({ turn }) => ({ zoomOut, turn: turn + 1 }));
  return { ...shown, zoomOut: wanted.zoomOut, reframe };
}

/** One shape in a flat window that faces it, with a handle on each corner and a magnifier for the one in hand. */
export function CornerEditor({ shape, frame, isNew, send, onDone }: Props) {
  const path = `shapes/${shape.id}`;
  const { framing, picture, zoomOut, reframe } = useWindow(path, frame, isNew ? 2 : 0);
  const [edited, setEdited] = useState<{ framing: Framing; corners: readonly Place[] }>();
  const [chosen, setChosen] = useState(0);
  const grip = useRef<{ moved: number[]; from: Place; corners: readonly Place[]; to?: Place[] }>(undefined);
  const stage = useRef<HTMLDivElement>(null);
  const saving = useRef<Promise<unknown>>(Promise.resolve());
  useEffect(() => void scrollTo(0, 0), []);
  // A grip that began in another window would carry its corners into this one.
  useEffect(() => {
    grip.current = undefined;
  }, [framing]);
  if (!framing || !picture) return <p class="pending">Loading…</p>;
  const corners = edited?.framing === framing ? edited.corners : framing.corners;

  const save = (moved: Place[]): void => {
    setEdited({ framing, corners: moved });
    saving.current = saving.current.then(async () => {
      const isTaken = await send('PUT', `${path}/framing`, { window: framing.window, corners: moved });
      if (!isTaken || moved.flat().some((share) => Math.min(share, 1 - share) < EDGE)) reframe(isTaken ? 0 : zoomOut);
    });
  };
  const afterSaving = (action: () => unknown) => () => saving.current.then(action);

  const take = (moved: number[]) => (event: PointerEvent) => {
    event.stopPropagation();
    stage.current?.setPointerCapture(event.pointerId);
    grip.current = { moved, from: [event.clientX, event.clientY], corners };
    if (moved.length === 1) setChosen(moved[0]);
  };
  // By the finger's way and not its place, so that a corner does not jump under it.
  const drag = ({ clientX, clientY }: PointerEvent): void => {
    if (!grip.current || !stage.current) return;
    const { moved, from, corners: start } = grip.current;
    const { width, height } = stage.current.getBoundingClientRect();
    grip.current.to = shift(start, moved, [(clientX - from[0]) / width, (clientY - from[1]) / height]);
    setEdited({ framing, corners: grip.current.to });
  };
  const drop = (): void => {
    if (grip.current?.to) save(grip.current.to);
    grip.current = undefined;
  };
  const nudge = (corner: number) => (event: KeyboardEvent) => {
    const way = ARROWS[event.key];
    if (!way) return;
    event.preventDefault();
    const step = event.shiftKey ? 10 * KEY_STEP : KEY_STEP;
    save(shift(corners, [corner], [way[0] * step, way[1] * step * WINDOW_ASPECT]));
  };

  const [x, y] = corners[chosen];
  return (
    <section class={`stack editor ${shape.kind}`}>
      <div class="editor-head">
        <div>
          <h2>{shape.name}</h2>
          <p class="faint small">
            {shape.kind === 'blanked'
              ? 'Drag the corners around what must not be seen.'
              : 'Drag each corner onto the corner of the surface, inside its frame.'}{' '}
            Drag elsewhere to move all four.
          </p>
        </div>
        <div class="magnifier" role="img" aria-label={`${CORNER_NAMES[chosen]} corner, magnified`}>
          <Drawing
            picture={picture}
            corners={corners}
            viewBox={`${x - MAGNIFIED / 2} ${y * HEIGHT - MAGNIFIED / 2} ${MAGNIFIED} ${MAGNIFIED}`}
          />
        </div>
      </div>
      <div
        ref={stage}
        class="window"
        onPointerDown={take(ALL_CORNERS)}
        onPointerMove={drag}
        onPointerUp={drop}
        onPointerCancel={drop}
      >
        <Drawing picture={picture} corners={corners} viewBox={`0 0 1 ${HEIGHT}`} />
        {corners.map(([left, top], i) => (
          <button
            key={CORNER_NAMES[i]}
            type="button"
            class={i === chosen ? 'handle chosen' : 'handle'}
            aria-label={`${CORNER_NAMES[i]} corner`}
            style={{ left: `${100 * left}%`, top: `${100 * top}%` }}
            onPointerDown={take([i])}
            onFocus={() => setChosen(i)}
            onKeyDown={nudge(i)}
          />
        ))}
      </div>
      <div class="row">
        <button type="button" disabled={zoomOut === MAX_ZOOM_OUT} onClick={afterSaving(() => reframe(zoomOut + 1))}>
          Show more
        </button>
        <button type="button" onClick={afterSaving(() => reframe(0))}>
          Fit
        </button>
        {shape.kind !== 'blanked' && (
          <button type="button" onClick={afterSaving(() => send('POST', `${path}/turn`).then(() => reframe()))}>
            Turn by 90°
          </button>
        )}
      </div>
      <button type="button" class="primary" onClick={afterSaving(onDone)}>
        Done
      </button>
    </section>
  );
}
