import { useState } from 'preact/hooks';
import { coursePath } from '../../../links.js';
import type { TieOfferShape } from '../../../server/access/lti/shapes.js';
import { api, fieldsOf, PageHead, Pending, Problem, t, useAction, useApi } from '../shell/index.js';

/** What a lecturer sees at the first launch from a learning platform's course. */
export function Page() {
  const { data: offer, error: missing } = useApi<TieOfferShape>('/api/lti/tie');
  const [chosen, setChosen] = useState('');
  const { run, busy, error } = useAction();
  if (!offer) return <Pending error={missing} />;

  async function tie(fields: Record<string, string>): Promise<void> {
    const { course } = await api<{ course: string }>('POST', '/api/lti/tie', { ...fields, offer: offer?.id });
    // Loaded anew, since this browser has a new role.
    location.replace(coursePath(course));
  }

  return (
    <form class="sign-in stack" onSubmit={(event) => run(() => tie(fieldsOf(event)))}>
      <PageHead title={t('Tie this course to its notebooks')} above={`${offer.title} · ${offer.platform}`} />
      <p class="faint">
        {t(
          'This is done once. From then on, the students of this course read its notebooks, and all who teach it can edit, release and delete them.',
        )}
      </p>
      {offer.courses.length > 0 && (
        <label class="field">
          {t('Its course in Tafelbild')}
          <select name="course" value={chosen} onChange={(event) => setChosen(event.currentTarget.value)}>
            <option value="">{t('The one of a link')}</option>
            {offer.courses.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </select>
        </label>
      )}
      {!chosen && (
        <label class="field">
          {t("Your lecturer's link, which the admin gave you")}
          <input name="link" type="password" autocomplete="off" required />
        </label>
      )}
      <Problem error={error} />
      <button type="submit" class="primary" disabled={busy}>
        {t('Tie the course')}
      </button>
    </form>
  );
}
