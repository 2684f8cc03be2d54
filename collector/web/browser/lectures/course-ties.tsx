import { dateOf, joined } from '../../../notebooks/captions.js';
import type { TieShape } from '../../../server/access/lti/shapes.js';
import type { CourseShape } from '../../../server/api/shapes.js';
import { api, ConfirmButton, Problem, pathOf, t, useApi } from '../shell/index.js';

/** The learning platforms' courses whose people come in. Without any, it shows nothing. */
export function CourseTies({ course }: { course: CourseShape }) {
  const path = pathOf`/api/courses/${course.id}/ties`;
  const { data, error, reload } = useApi<{ ties: TieShape[] }>(path);
  if (!data?.ties.length) return <Problem error={error} />;
  return (
    <section class="stack">
      <h2>{t('Learning platforms')}</h2>
      <p class="faint small">{t("A tie also ends when the lecturer's link that made it is withdrawn.")}</p>
      <ul class="lines">
        {data.ties.map(({ id, title, platform, tiedAt }) => (
          <li key={id} class="row">
            <b class="grow">{joined(title, platform)}</b>
            <span class="faint small">{dateOf(t, tiedAt, { dateStyle: 'medium' })}</span>
            <ConfirmButton
              class="quiet"
              label={t('Untie')}
              question={t('Untie {title}? Everyone who came in from there is shut out at once.', { title })}
              onConfirm={() => api('DELETE', `${path}/${id}`).then(reload)}
            />
          </li>
        ))}
      </ul>
    </section>
  );
}
