import type { HallShape } from '../../../server/api/shapes.js';
import { api, ConfirmButton, FormButton, Problem, pathOf, t, useAction } from '../shell/index.js';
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
    const question = t('Stop “{title}” in {hall}?', { title: hall.status.lecture.title, hall: hall.id });
    return <ConfirmButton label={t('Stop')} question={question} onConfirm={() => send({ command: 'stop' })} />;
  }
  return (
    <FormButton
      label={t('Start')}
      action={t('Start in {hall}', { hall: hall.id })}
      onSubmit={(fields) => send({ command: 'start', ...fields })}
    >
      <label class="field">
        {t('Title (optional)')}
        <input name="title" />
      </label>
      <label class="field">
        {t('Course (optional)')}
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
      <FormButton
        label={t('Resume')}
        action={t('Resume')}
        onSubmit={() => tell(hall, { command: 'resume' }).then(onChange)}
      >
        <p>{t('Take stills in {hall} again? If the lecturer has paused it, ask them first.', { hall: hall.id })}</p>
      </FormButton>
    );
  }
  return (
    <>
      <button type="button" disabled={busy} onClick={() => run(() => tell(hall, { command: 'pause' }))}>
        {t('Pause')}
      </button>
      <Problem error={error} />
    </>
  );
}
