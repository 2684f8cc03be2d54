import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Point, Size } from '../../../labelling/work.js';

interface Limits {
  maxZoom: number;
  /** In pixels around the whole picture. */
  margin?: number;
  /** Lets the picture's edge come to the frame's middle. Otherwise it stops at the frame's edge. */
  overscroll?: boolean;
}

const WHOLE = { zoom: 1, centre: [0.5, 0.5] as Point };
const WHEEL_PIXELS = { perDoubling: 300, perLine: 30 };

/** Where a picture lies in its frame, zoomed and moved. Places are pixels in the frame, and points are shares. */
export function usePanZoom<Frame extends Element>(picture: Size, { maxZoom, margin = 0, overscroll }: Limits) {
  const ref = useRef<Frame>(null);
  const [frame, setFrame] = useState({ width: 0, height: 0 });
  const [{ zoom, centre }, setView] = useState(WHOLE);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setFrame(contentRect));
    if (ref.current) observer.observe(ref.current);
    return () => observer.disconnect();
  }, []);

  const fit = Math.min((frame.width - 2 * margin) / picture.width, (frame.height - 2 * margin) / picture.height);
  const scale = { width: Math.max(1, picture.width * fit * zoom), height: Math.max(1, picture.height * fit * zoom) };
  const [left, top] = [frame.width / 2 - centre[0] * scale.width, frame.height / 2 - centre[1] * scale.height];

  function pointOf({ clientX, clientY }: MouseEvent): Point {
    const { x = 0, y = 0 } = ref.current?.getBoundingClientRect() ?? {};
    return [(clientX - x - left) / scale.width, (clientY - y - top) / scale.height];
  }

  /** Zooms, and carries the point `held` to where `to` is now, as far as the picture's edges allow. */
  function move(factor: number, held = centre, to = held): void {
    const next = Math.min(zoom * factor, maxZoom);
    const [x, y] = (['width', 'height'] as const).map((side, axis) => {
      const inset = overscroll ? 0 : Math.min(0.5, (frame[side] * zoom) / (2 * scale[side] * next));
      return Math.min(1 - inset, Math.max(inset, held[axis] + ((centre[axis] - to[axis]) * zoom) / next));
    });
    setView(next <= 1 ? WHOLE : { zoom: next, centre: [x, y] });
  }

  return {
    ref,
    zoom,
    centre,
    scale,
    pointOf,
    move,
    placeOf: ([x, y]: Point): Point => [left + x * scale.width, top + y * scale.height],
    /** By pixels. */
    pan: (x: number, y: number): void => move(1, [centre[0] - x / scale.width, centre[1] - y / scale.height], centre),
    showWhole: (): void => setView(WHOLE),
    onWheel(event: WheelEvent): void {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : WHEEL_PIXELS.perLine);
      move(2 ** (-pixels / WHEEL_PIXELS.perDoubling), pointOf(event));
    },
  };
}

export type PanZoom<Frame extends Element> = ReturnType<typeof usePanZoom<Frame>>;
