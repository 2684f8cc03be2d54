import { useState } from 'preact/hooks';
import type { ShapeState, Verdict } from '../messages.js';
import { ask, type Send, useLatest, usePicture } from './device.js';

interface Props {
  shape: ShapeState;
  /** Changes with each still and each change of the room. */
  version: string;
  send: Send;
  onEdit(): void;
}

function Reading({ verdict }: { verdict?: Verdict }) {
  if (!verdict) return null;
  return (
    <p class="small">
      <span class={`badge ${verdict.tone}`}>{verdict.label}</span> {verdict.text}
    </p>
  );
}

function Buttons({ shape, send, onEdit }: Props) {
  return (
    <div class="row">
      <button type="button" onClick={onEdit}>
        Drag corners
      </button>
      <button type="button" onClick={() => send('DELETE', `shapes/${shape.id}`)}>
        Remove
      </button>
    </div>
  );
}

/** A board or a screen: square on, with its name, and whether it can be read. */
export function SurfaceCard(props: Props) {
  const { shape, version, send } = props;
  const path = `shapes/${shape.id}`;
  const view = usePicture(`${path}/view.jpg`, version);
  const focus = useLatest(version, () => ask<Verdict>('GET', `${path}/focus`));
  // The state comes anew twice a second, and must not undo the typing.
  const [typed, setTyped] = useState<string>();
  const rename = (name: string) => send('PATCH', path, { name: name.trim() }).then(() => setTyped(undefined));
  return (
    <section class={`card stack shape ${shape.kind}`} aria-label={shape.name}>
      {view && <img src={view} alt={`${shape.name}, square on`} />}
      <div class="labels">
        <input
          aria-label="Name"
          value={typed ?? shape.name}
          maxLength={40}
          onInput={(event) => setTyped(event.currentTarget.value)}
          onChange={(event) => rename(event.currentTarget.value)}
        />
        <select aria-label="Kind" onChange={(event) => send('PATCH', path, { kind: event.currentTarget.value })}>
          <option value="board" selected={shape.kind === 'board'}>
            Board
          </option>
          <option value="screen" selected={shape.kind === 'screen'}>
            Screen
          </option>
        </select>
      </div>
      <Reading verdict={shape.legibility} />
      <Reading verdict={focus} />
      <Buttons {...props} />
    </section>
  );
}

export function AreaCard(props: Props) {
  return (
    <section class="card stack shape blanked" aria-label={props.shape.name}>
      <p>
        <b>{props.shape.name}</b> <span class="faint">is never looked at</span>
      </p>
      <Buttons {...props} />
    </section>
  );
}
