import { coursePath, lecturePath } from '../../../links.js';
import { dateOf, joined, kindOf, timeOf } from '../../../notebooks/captions.js';
import type { CourseShape, HitShape, TitleHitsShape } from '../../../server/api/shapes.js';
import { Marks } from '../notebook/marks.js';
import { Empty, More, PageHead, type PageProps, Pending, pathOf, t, useApi, usePaged } from '../shell/index.js';
import { small } from './lecture-list.js';
import { SearchBox } from './search-box.js';

function Hit({ hit: { lecture, scene, excerpt, marks }, words }: { hit: HitShape; words: string }) {
  return (
    <li>
      <a class="entry" href={lecturePath(lecture.id) + pathOf`?scene=${scene.id}&q=${words}`}>
        <span class="thumbnail marked">
          <img src={small(scene.crispImage ?? scene.image)} alt="" loading="lazy" />
          <Marks marks={marks} page={scene} />
        </span>
        <span class="about">
          <b>{scene.heading || kindOf(t, scene)}</b>
          <span class="small">
            {excerpt.map(({ text, matches }, at) =>
              matches ? <mark key={at}>{text}</mark> : text.replaceAll('\n', ' · '),
            )}
          </span>
          <span class="faint small">
            {joined(
              lecture.course?.name,
              lecture.title,
              dateOf(t, lecture.startedAt, { dateStyle: 'medium' }),
              t('at {time}', { time: timeOf(scene.from) }),
            )}
          </span>
        </span>
      </a>
    </li>
  );
}

function Titles({ courses, lectures }: TitleHitsShape) {
  return (
    <ul class="title-hits" aria-label={t('Courses and lectures')}>
      {courses.map(({ id, name }) => (
        <li key={id}>
          <a href={coursePath(id)}>{name}</a> <span class="faint small">{t('Course')}</span>
        </li>
      ))}
      {lectures.map(({ id, title, course, startedAt }) => (
        <li key={id}>
          <a href={lecturePath(id)}>{title}</a>{' '}
          <span class="faint small">{joined(course?.name, dateOf(t, startedAt, { dateStyle: 'medium' }))}</span>
        </li>
      ))}
    </ul>
  );
}

export function Page({ query }: PageProps) {
  const [words, courseId] = [query.get('q')?.trim() ?? '', query.get('course') || undefined];
  const asked = new URLSearchParams({ q: words, limit: '20', ...(courseId && { course: courseId }) });
  const path = words ? `/api/search?${asked}` : undefined;
  const { data: hits, first: titles, error, more } = usePaged<HitShape, TitleHitsShape>(path);
  const { data: course } = useApi<CourseShape>(courseId && pathOf`/api/courses/${courseId}`);

  function content() {
    if (!words) return <Empty>{t('Type words or parts of words. "Quotes" keep words together.')}</Empty>;
    if (!hits) return <Pending error={error} />;
    if (hits.length === 0)
      return (
        <Empty>{t('No page has “{words}”. Unclear handwriting is found best by its longer words.', { words })}</Empty>
      );
    return (
      <ul class="entries" aria-label={t('Hits')}>
        {hits.map((hit) => (
          <Hit key={hit.scene.image} hit={hit} words={words} />
        ))}
      </ul>
    );
  }

  return (
    <>
      <PageHead
        title={t('Search')}
        above={course && <a href={coursePath(course.id)}>{course.name}</a>}
        below={course && <a href={pathOf`/search?q=${words}`}>{t('Search all courses instead')}</a>}
      />
      <SearchBox course={courseId} words={words} />
      {titles && titles.courses.length + titles.lectures.length > 0 && <Titles {...titles} />}
      {content()}
      <More more={more} />
    </>
  );
}
