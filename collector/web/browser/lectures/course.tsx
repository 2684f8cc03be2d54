import { coursePath } from '../../../links.js';
import type { CourseShape } from '../../../server/api/shapes.js';
import { PageHead, type PageProps, Pending, pathOf, Tabs, t, useApi } from '../shell/index.js';
import { CourseDecks } from './course-decks.js';
import { CourseLinks } from './course-links.js';
import { LectureList } from './lecture-list.js';
import { SearchBox } from './search-box.js';

export function Page({ params, session }: PageProps) {
  const { data: course, error, reload } = useApi<CourseShape>(pathOf`/api/courses/${params.course}`);
  const { data: feed } = useApi<{ url: string }>(pathOf`/api/courses/${params.course}/feed`);
  if (!course) return <Pending error={error} />;

  const home = coursePath(course.id);
  const tabs = { [t('Lectures')]: home, [t('Decks')]: `${home}/decks`, [t('Access')]: `${home}/links` };
  const tab = course.mayEdit ? params.tab : undefined;
  const below = (
    <>
      {t('{count|# lecture|# lectures}', { count: course.lectures })}
      {feed && ' · '}
      {feed && <a href={feed.url}>{t('Atom feed')}</a>}
    </>
  );

  function content(course: CourseShape) {
    if (tab === 'decks') return <CourseDecks course={course} />;
    if (tab === 'links') return <CourseLinks course={course} isAdmin={session.role === 'admin'} onChange={reload} />;
    return <LectureList course={course.id} />;
  }

  return (
    <>
      <PageHead title={course.name} below={below}>
        <SearchBox course={course.id} />
      </PageHead>
      {course.mayEdit && <Tabs label={t('Course')} tabs={tabs} current={tab ? `${home}/${tab}` : home} />}
      {content(course)}
    </>
  );
}
