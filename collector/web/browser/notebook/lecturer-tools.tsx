import { coursePath } from '../../../links.js';
import type { CourseShape, LectureShape, NotebookShape } from '../../../server/api/shapes.js';
import { DeckUpload } from '../lectures/deck-upload.js';
import { api, ConfirmButton, FormButton, navigate, Problem, t, useAction, usePaged } from '../shell/index.js';

interface Props {
  notebook: NotebookShape;
  /** The lecture's address in the API. */
  path: string;
  onChange: () => unknown;
}

function LectureFields({ lecture }: { lecture: LectureShape }) {
  const { data = [] } = usePaged<CourseShape>('/api/courses?limit=200', { whole: true });
  const others = data.filter(({ id, mayEdit }) => mayEdit && id !== lecture.course?.id);
  return (
    <>
      <label class="field">
        {t('Title')}
        <input name="title" defaultValue={lecture.title} required />
      </label>
      {others.length > 0 && (
        <label class="field">
          {t('Course')}
          <select name="course">
            <option value="">{lecture.course?.name ?? t('None')}</option>
            {others.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </select>
        </label>
      )}
    </>
  );
}

function deckStateOf({ deck, scenes }: NotebookShape): string {
  if (!deck) return t('With the deck, slides become crisp and students see what you stressed.');
  const slides = scenes.filter(({ kind }) => kind === 'slide');
  const matched = slides.filter(({ deckPage }) => deckPage !== null).length;
  if (deck.matching) return t('{name}: matching the slides…', { name: deck.name });
  return t('{name}: {matched} of {count|# slide|# slides} found', { name: deck.name, matched, count: slides.length });
}

function audienceOf({ course, released }: LectureShape): string {
  if (!course) return t('No student sees this notebook until you give it a course.');
  return released ? t('Students see this notebook.') : t('Students do not see this notebook yet.');
}

/** What a lecturer can do with the lecture. */
export function LecturerTools({ notebook, path, onChange }: Props) {
  const { lecture, deck } = notebook;
  const { run, error } = useAction(onChange);
  const leave = (): void => navigate(lecture.course ? coursePath(lecture.course.id) : '/', { replace: true });
  return (
    <section class="lecturer-tools" aria-label={t('For the lecturer')}>
      <div class="row">
        <p class="grow">{audienceOf(lecture)}</p>
        <button
          type="button"
          class={lecture.released ? undefined : 'primary'}
          onClick={() => run(() => api('PATCH', path, { released: !lecture.released }))}
        >
          {lecture.released ? t('Hold back') : t('Release')}
        </button>
        <FormButton
          label={t('Edit')}
          action={t('Save')}
          onSubmit={(fields) => api('PATCH', path, fields).then(onChange)}
        >
          <LectureFields lecture={lecture} />
        </FormButton>
        <ConfirmButton
          label={t('Delete lecture')}
          question={t('Delete “{title}” with all its pages, for good?', { title: lecture.title })}
          onConfirm={() => api('DELETE', path).then(leave)}
        />
        <Problem error={error} />
      </div>
      <div class="row">
        <p class="grow">{deckStateOf(notebook)}</p>
        {deck && (
          <ConfirmButton
            label={t('Remove the deck')}
            question={t('Go back to the photographed slides?')}
            onConfirm={() => api('DELETE', `${path}/deck`).then(onChange)}
          />
        )}
        <DeckUpload
          label={deck ? t('Replace it') : t('Upload the deck')}
          method="PUT"
          path={`${path}/deck`}
          onDone={onChange}
        />
      </div>
    </section>
  );
}
