import { useState } from 'preact/hooks';
import type { PageState, Place, ShapeKind } from '../messages.js';
import { ButtonTest } from './button-test.js';
import { CornerEditor } from './corner-editor.js';
import type { Send } from './device.js';
import { LivePicture } from './live-picture.js';
import { AreaCard, SurfaceCard } from './shape-card.js';

const ADDED: Record<ShapeKind, { button: string; hint: string }> = {
  board: { button: 'Add a board', hint: 'Tap the middle of the board.' },
  screen: { button: 'Add a screen', hint: 'Tap the middle of the screen.' },
  blanked: { button: 'Blank an area', hint: 'Tap what must never be looked at, such as a door or a window.' },
};

function advise({ room, isSurveying }: PageState): string | undefined {
  if (isSurveying) return 'Looking for boards and screens…';
  if (!room || room.shapes.some(({ kind }) => kind !== 'blanked')) return undefined;
  return 'There is no board or screen yet. Add them, or write on each board, show a slide, and find them again.';
}

export function RoomPage({ state, send }: { state: PageState; send: Send }) {
  const { room, frame, isSurveying } = state;
  const [adding, setAdding] = useState<ShapeKind>();
  const [editing, setEditing] = useState<{ id?: number; isNew?: boolean }>();

  const edited = room?.shapes.find(({ id }) => id === editing?.id);
  if (edited) {
    const onDone = (): void => setEditing(undefined);
    return <CornerEditor shape={edited} frame={frame} isNew={editing?.isNew} send={send} onDone={onDone} />;
  }

  async function place(at: Place): Promise<void> {
    setAdding(undefined);
    setEditing({ ...(await send('POST', 'shapes', { kind: adding, at })), isNew: true });
  }
  function findAgain(): void {
    const hasSurfaces = room?.shapes.some(({ kind }) => kind !== 'blanked');
    if (!hasSurfaces || confirm('Replace all boards and screens with those that are found now?'))
      void send('POST', 'survey');
  }
  const advice = adding ? ADDED[adding].hint : advise(state);
  return (
    <>
      <LivePicture state={state} onPlace={adding && place} onChoose={setEditing} />
      {advice && <p role="status">{advice}</p>}
      <div class="tools">
        {(Object.keys(ADDED) as ShapeKind[]).map((kind) => (
          <button
            key={kind}
            type="button"
            disabled={!room || isSurveying}
            aria-pressed={adding === kind}
            onClick={() => setAdding(adding === kind ? undefined : kind)}
          >
            {ADDED[kind].button}
          </button>
        ))}
        <button type="button" disabled={frame === 0 || isSurveying} onClick={findAgain}>
          Find surfaces again
        </button>
      </div>
      {room?.shapes.map((shape) => {
        const Card = shape.kind === 'blanked' ? AreaCard : SurfaceCard;
        const version = `${frame} ${room.revision}`;
        return <Card key={shape.id} shape={shape} version={version} send={send} onEdit={() => setEditing(shape)} />;
      })}
      {room && (
        <label class="row">
          <input
            type="checkbox"
            checked={room.mirror}
            onChange={() => send('PUT', 'mirror', { mirror: !room.mirror })}
          />
          The camera mirrors: swap left and right
        </label>
      )}
      <ButtonTest gpio={state.gpio} send={send} />
      <footer class="row apart">
        {room?.isConfirmed ? (
          <p role="status">
            <span class="badge good">Confirmed</span> Lectures use this room.
          </p>
        ) : (
          <button type="button" class="primary" disabled={!room || isSurveying} onClick={() => send('POST', 'confirm')}>
            Confirm the room
          </button>
        )}
        <button
          type="button"
          onClick={() =>
            (!room || room.isConfirmed || confirm('Close without confirming the room?')) && send('POST', 'close')
          }
        >
          Close
        </button>
      </footer>
    </>
  );
}
