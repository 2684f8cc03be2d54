import { useRef } from 'preact/hooks';
import type { PanZoom } from '../shell/pan-zoom.js';

const SWIPE_PIXELS = 60;
const DOUBLE_TAP_ZOOM = 2.5;

const distance = (a: MouseEvent, b: MouseEvent): number => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

/** The frame's props for wheel, drag, pinch and double tap. A swipe over the whole page turns it. */
export function useGestures(view: PanZoom<HTMLDivElement>, onSwipe: (step: 1 | -1) => void) {
  const touches = useRef(new Map<number, PointerEvent>()).current;
  const swipeFrom = useRef<number | undefined>(undefined);
  return {
    ref: view.ref,
    onWheel: view.onWheel,
    onDblClick: (event: MouseEvent): void =>
      view.zoom > 1 ? view.showWhole() : view.move(DOUBLE_TAP_ZOOM, view.pointOf(event)),
    onPointerDown(event: PointerEvent): void {
      if (event.button !== 0) return;
      view.ref.current?.setPointerCapture(event.pointerId);
      touches.set(event.pointerId, event);
      swipeFrom.current = touches.size === 1 && view.zoom === 1 ? event.clientX : undefined;
    },
    onPointerMove(event: PointerEvent): void {
      const last = touches.get(event.pointerId);
      if (!last) return;
      const other = [...touches.values()].find((touch) => touch !== last);
      touches.set(event.pointerId, event);
      const factor = other ? distance(event, other) / Math.max(1, distance(last, other)) : 1;
      view.move(factor, view.pointOf(last), view.pointOf(event));
    },
    onPointerUp({ pointerId, clientX }: PointerEvent): void {
      const length = clientX - (swipeFrom.current ?? clientX);
      if (touches.delete(pointerId) && Math.abs(length) > SWIPE_PIXELS) onSwipe(length < 0 ? 1 : -1);
    },
    onPointerCancel: ({ pointerId }: PointerEvent): void => void touches.delete(pointerId),
  };
}
