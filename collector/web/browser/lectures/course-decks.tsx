import { dateOf, joined } from '../../../notebooks/captions.js';
import type { CourseShape, DeckShape } from '../../../server/api/shapes.js';
import { api, ConfirmButton, Empty, Pending, pathOf, t, useApi } from '../shell/index.js';
import { DeckUpload } from './deck-upload.js';

export function CourseDecks({ course }: { course: CourseShape }) {
  const path = pathOf`/api/courses/${course.id}/decks`;
  const { data, error, reload } = useApi<{ items: DeckShape[] }>(path);
  if (!data) return <Pending error={error} />;
  return (
    <section class="stack">
      <div class="row apart">
        <p class="grow prose faint">
          {t(
            'Upload a deck before or after its lecture, as a PDF or a ZIP of pictures. Each lecture finds its own by the slides that were shown. Once it has ended, students see the whole deck, with the pages that you skipped.',
          )}
        </p>
        <DeckUpload label={t('Upload a deck')} method="POST" path={path} onDone={reload} />
      </div>
      {data.items.length === 0 && <Empty>{t('No decks yet.')}</Empty>}
      <ul class="lines">
        {data.items.map(({ id, name, pages, uploadedAt }) => (
          <li key={id} class="row">
            <b class="grow">{name}</b>
            <span class="faint small">
              {joined(t('{count|# page|# pages}', { count: pages }), dateOf(t, uploadedAt, { dateStyle: 'medium' }))}
            </span>
            <ConfirmButton
              class="quiet"
              label={t('Remove')}
              question={t('Remove {name}? Its lectures go back to the photographed slides.', { name })}
              onConfirm={() => api('DELETE', `${path}/${id}`).then(reload)}
            />
          </li>
        ))}
      </ul>
    </section>
  );
}
