import { useState } from 'preact/hooks';
import type { Leaf } from '../../../../inference/index.js';
import type { AssignedPicture } from '../../../labelling/assignments.js';
import { hasItsPoints, isSame, type Point, type Sketch } from '../../../labelling/work.js';
import type { PanZoom } from '../shell/pan-zoom.js';
import { colourOf } from './controls.js';
import type { Editor } from './editor.js';
import { apart, boundsOf, inPicture, isOn, outlineOf, placeHandles, REACH, shifted, sketchAt } from './geometry.js';

/** In pixels. A pointer that moves less than this has clicked. */
const CLICK_SLOP = 4;

/** From the press of a button to its release. */
interface Gesture {
  from: Point;
  hasMoved?: boolean;
  does: 'pan' | 'draw' | 'reshape';
  pointsAt?(pointer: Point): Point[];
}

export const isAsProposed = ({ proposed }: AssignedPicture, sketch: Sketch): boolean =>
  proposed.sketches.some((proposal) => isSame([proposal.points, proposal.labels], [sketch.points, sketch.labels]));

interface OutlineProps {
  sketch: Sketch;
  className: string;
  tree: Leaf[];
  view: PanZoom<SVGSVGElement>;
}

function Outline({ sketch, className, tree, view }: OutlineProps) {
  const places = outlineOf(sketch).map(view.placeOf);
  const [x, y] = places.reduce((highest, place) => (place[1] < highest[1] ? place : highest));
  return (
    <g class={`sketch ${sketch.shape} ${className}`} style={{ color: colourOf(tree, sketch.labels[0]) }}>
      <polyline class="casing" points={places.join(' ')} />
      {sketch.shape === 'point' ? <circle cx={x} cy={y} r={5} /> : <polyline points={places.join(' ')} />}
      <text x={x + 6} y={y < 24 ? y + 18 : y - 7}>
        {sketch.labels.join(', ')}
      </text>
    </g>
  );
}

interface CanvasProps extends Pick<OutlineProps, 'tree' | 'view'> {
  picture: AssignedPicture;
  editor: Editor;
  onUnreadable(): void;
}

/** The picture and its shapes. A drag changes only what is drawn here, and becomes one step when it ends. */
export function Canvas({ picture, editor, tree, view, onUnreadable }: CanvasProps) {
  const [gesture, setGesture] = useState<Gesture>();
  const [pointer, setPointer] = useState<Point>();
  const { draft, selected, settings } = editor;
  const { work, path } = draft;
  const isNear = (a: Point, b: Point): boolean => apart(a, b, view.scale) <= REACH;
  const handlesFor = (sketch?: Sketch) => (sketch && !path && editor.mayEdit(sketch) ? placeHandles(sketch) : []);
  const handleAt = (point: Point) => handlesFor(selected).find(({ at }) => isNear(at, point));
  const pick = (point: Point): void => editor.select(sketchAt(work.sketches, point, view.scale));

  function gestureFrom(from: Point): Gesture {
    const handle = handleAt(from);
    if (handle) return { from, does: 'reshape', pointsAt: (to) => handle.movedTo(inPicture(to)) };
    const under = work.sketches[sketchAt(work.sketches, from, view.scale) ?? -1];
    // With the box tool only the selected shape moves, so that a box can be drawn inside another.
    const held = { select: under, bbox: selected }[settings.tool as string];
    if (held && !path && editor.mayEdit(held) && isOn(held, from, view.scale)) {
      editor.select(work.sketches.indexOf(held));
      return { from, does: 'reshape', pointsAt: ([x, y]) => shifted(held.points, [x - from[0], y - from[1]]) };
    }
    if (settings.tool !== 'bbox' || path) return { from, does: 'pan' };
    return { from, does: 'draw', pointsAt: (to) => boundsOf([from, to].map(inPicture)) };
  }

  function click(point: Point): void {
    if (path) {
      const ends = path.shape === 'polygon' ? [0, -1] : [-1];
      const isOnEnd = ends.some((index) => isNear(path.points.at(index) ?? point, point));
      if (!isOnEnd) editor.extendPath(path.shape, inPicture(point));
      else if (hasItsPoints(path)) editor.finishPath();
    } else if (handleAt(point)) return;
    else if (settings.tool === 'select' || settings.tool === 'bbox') pick(point);
    else if (settings.tool === 'point') editor.add({ shape: 'point', points: [inPicture(point)] });
    else editor.extendPath(settings.tool, inPicture(point));
  }

  function press(event: PointerEvent): void {
    const from = view.pointOf(event);
    view.ref.current?.setPointerCapture(event.pointerId);
    const vertex = event.altKey ? handleAt(from)?.vertex : undefined;
    if (selected && vertex !== undefined) {
      const points = selected.points.toSpliced(vertex, 1);
      if (hasItsPoints({ ...selected, points })) editor.reshape(points);
    } else setGesture(event.button === 0 ? gestureFrom(from) : { from, does: 'pan', hasMoved: true });
  }

  function move(event: PointerEvent): void {
    const point = view.pointOf(event);
    setPointer(point);
    if (!gesture || (!gesture.hasMoved && apart(gesture.from, point, view.scale) < CLICK_SLOP)) return;
    if (!gesture.hasMoved) setGesture({ ...gesture, hasMoved: true });
    if (gesture.does === 'pan') view.move(1, gesture.from, point);
  }

  function release(event: PointerEvent): void {
    const point = view.pointOf(event);
    const points = gesture?.pointsAt?.(point);
    setGesture(undefined);
    if (gesture && !gesture.hasMoved) click(point);
    else if (points && gesture?.does === 'draw') editor.add({ shape: 'bbox', points });
    else if (points) editor.reshape(points);
  }

  const dragged = gesture?.hasMoved && pointer ? gesture.pointsAt?.(pointer) : undefined;
  const shown = (sketch: Sketch): Sketch =>
    dragged && gesture?.does === 'reshape' && sketch === selected ? { ...sketch, points: dragged } : sketch;
  const classesOf = (sketch: Sketch): string =>
    `${sketch === selected ? 'selected' : ''} ${isAsProposed(picture, sketch) ? 'proposed' : ''}`;
  const growing = (shape: Sketch['shape'], points: Point[]) => (
    <Outline sketch={{ shape, points, labels: settings.labels }} className="growing" tree={tree} view={view} />
  );
  const dot = (point: Point, className = 'handle') => {
    const [x, y] = view.placeOf(point);
    return <circle class={className} cx={x} cy={y} r={className === 'handle' ? 4.5 : 3} />;
  };
  const [[x, y], [guideX, guideY]] = [view.placeOf([0, 0]), view.placeOf(pointer ?? [0, 0])];

  return (
    <svg
      ref={view.ref}
      class={work.junk ? 'canvas junk' : 'canvas'}
      role="img"
      aria-label={picture.file}
      style={{
        cursor: (pointer && handleAt(pointer)?.cursor) || (settings.tool === 'select' ? 'default' : 'crosshair'),
      }}
      onPointerDown={press}
      onPointerMove={move}
      onPointerUp={release}
      onPointerCancel={() => setGesture(undefined)}
      onPointerLeave={() => setPointer(undefined)}
      onWheel={view.onWheel}
      onContextMenu={(event) => event.preventDefault()}
    >
      <image href={picture.url} x={x} y={y} {...view.scale} preserveAspectRatio="none" onError={onUnreadable} />
      {pointer && settings.tool === 'bbox' && <path class="guide" d={`M0 ${guideY}H1e4M${guideX} 0V1e4`} />}
      {work.sketches.map((sketch, index) => (
        <Outline key={index} sketch={shown(sketch)} className={classesOf(sketch)} tree={tree} view={view} />
      ))}
      {dragged && gesture?.does === 'draw' && growing('bbox', dragged)}
      {path && growing(path.shape, pointer ? [...path.points, inPicture(pointer)] : path.points)}
      {path?.points.map((point) => dot(point))}
      {handlesFor(selected && shown(selected)).map(({ at, isBetween }) => dot(at, isBetween ? 'between' : 'handle'))}
    </svg>
  );
}
