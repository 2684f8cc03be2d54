import type { PageState, Place, ShapeState } from '../messages.js';
import { usePicture } from './device.js';

interface Props {
  state: PageState;
  /** Given while a new shape waits for its place. */
  onPlace?(at: Place): void;
  onChoose(shape: ShapeState): void;
}

const pathOf = ({ outline }: ShapeState): string => outline.map((line) => `M${line.join('L')}`).join('');

/** The camera's whole picture, with the outline of each shape. */
export function LivePicture({ state: { frame, room }, onPlace, onChoose }: Props) {
  const picture = usePicture('live.jpg', `${frame} ${room?.revision}`);
  if (!picture) return <p class="empty">Waiting for the camera…</p>;

  function place(event: MouseEvent): void {
    const { x, y, width, height } = (event.currentTarget as Element).getBoundingClientRect();
    // A key has no place, and puts it in the middle.
    onPlace?.(event.detail === 0 ? [0.5, 0.5] : [(event.clientX - x) / width, (event.clientY - y) / height]);
  }
  return (
    <figure class="live">
      <img src={picture} alt="The camera's live view" class={room?.mirror ? 'mirrored' : undefined} />
      <svg viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true">
        {room?.shapes.map((shape) => (
          // biome-ignore lint/a11y/noStaticElementInteractions: a short cut for the button on the shape's card
          <path key={shape.id} class={shape.kind} d={pathOf(shape)} onClick={() => onChoose(shape)} />
        ))}
      </svg>
      {onPlace && <button type="button" class="target" aria-label="Place it here" onClick={place} />}
    </figure>
  );
}
