import { useState } from 'preact/hooks';
import { coursePath } from '../../../links.js';
import { dateOf, joined } from '../../../notebooks/captions.js';
import type { CourseShape } from '../../../server/api/shapes.js';
import { api, FormButton, More, navigate, PageHead, type PageProps, t, usePaged } from '../shell/index.js';
import { LectureList } from './lecture-list.js';
import { SearchBox } from './search-box.js';

/** More than a student takes, and far fewer than an admin sees. */
const FIRST_COURSES = 9;

function Courses({ courses }: { courses: CourseShape[] }) {
  const [showsAll, setShowsAll] = useState(false);
  const latestFirst = courses.toSorted((a, b) => (b.lastStartedAt ?? '').localeCompare(a.lastStartedAt ?? ''));
  return (
    <section class="stack">
      <h2>{t('Courses')}</h2>
      <ul class="courses">
        {(showsAll ? courses : latestFirst.slice(0, FIRST_COURSES)).map(({ id, name, lectures, lastStartedAt }) => (
          <li key={id}>
            <a class="card" href={coursePath(id)}>
              <b>{name}</b>
              <span class="faint small">
                {joined(
                  t('{count|# lecture|# lectures}', { count: lectures }),
                  lastStartedAt &&
                    t('last on {date}', { date: dateOf(t, lastStartedAt, { day: 'numeric', month: 'short' }) }),
                )}
              </span>
            </a>
          </li>
        ))}
      </ul>
      <More more={showsAll || courses.length <= FIRST_COURSES ? undefined : () => setShowsAll(true)} />
    </section>
  );
}

async function addCourse(fields: Record<string, string>): Promise<void> {
  const { id } = await api<CourseShape>('POST', '/api/courses', fields);
  navigate(`${coursePath(id)}/links`);
}

export function Page({ session }: PageProps) {
  const { data: courses = [] } = usePaged<CourseShape>('/api/courses?limit=200', { whole: true });
  return (
    <>
      <PageHead title={t('Lectures')}>
        {session.role === 'admin' && (
          <FormButton label={t('New course')} action={t('Add the course')} onSubmit={addCourse}>
            <label class="field">
              {t('Its name, as in the timetable')}
              <input name="name" required />
            </label>
          </FormButton>
        )}
        <SearchBox />
      </PageHead>
      {courses.length > 0 && <Courses courses={courses} />}
      <section class="stack">
        <h2>{t('Latest lectures')}</h2>
        <LectureList />
      </section>
    </>
  );
}
