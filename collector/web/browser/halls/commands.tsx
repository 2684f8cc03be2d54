import type { HallShape } from '../../../server/api/shapes.js';
import { api, ConfirmButton, FormButton, Problem, pathOf, useAction } from '../shell/index.js';
import { isThere } from './condition.js';

interface Props {
  hall: HallShape;
  onChange(): unknown;
}

const tell = (hall: HallShape, command: object) => api('POST', pathOf`/api/halls/${hall.id}/commands`, command);

export function Switch({ hall, onChange }: Props) {
  const send = (command: object) => tell(hall, command).then(onChange);
  if (!isThere(hall)) return null;
  if (hall.status?.lecture) {
    const question = `Stop “${hall.status.lecture.title}” in ${hall.id}?`;
    return <ConfirmButton label="Stop" question={question} onConfirm={() => send({ command: 'stop' })} />;
  }
  return (
    <FormButton
      label="Start"
      action={`Start in ${hall.id}`}
      onSubmit={(fields) => send({ command: 'start', ...fields })}
    >
      <label class="field">
        Title (optional)
        <input name="title" />
      </label>
      <label class="field">
        Course (optional)
        <input name="course" />
      </label>
    </FormButton>
  );
}

/** A pause asks nothing, since it is wanted at once. To resume does: the lecturer may have paused for a reason. */
export function PauseButton({ hall, onChange }: Props) {
  const { run, busy, error } = useAction(onChange);
  if (!isThere(hall) || !hall.status?.lecture) return null;
  if (hall.status.state === 'paused') {
    return (
      <FormButton label="Resume" action="Resume" onSubmit={() => tell(hall, { command: 'resume' }).then(onChange)}>
        <p>Take stills in {hall.id} again? If the lecturer has paused it, ask them first.</p>
      </FormButton>
    );
  }
  return (
    <>
      <button type="button" disabled={busy} onClick={() => run(() => tell(hall, { command: 'pause' }))}>
        Pause
      </button>
      <Problem error={error} />
    </>
  );
}
