import { coursePath, lecturePath } from '../../../links.js';
import { dateOf, joined, kindOf, timeOf } from '../../../notebooks/captions.js';
import type { CourseShape, HitShape } from '../../../server/api/shapes.js';
import { Empty, More, PageHead, type PageProps, Pending, pathOf, useApi, usePaged } from '../shell/index.js';
import { small } from './lecture-list.js';
import { SearchBox } from './search-box.js';

function Hit({ hit: { lecture, scene, excerpt } }: { hit: HitShape }) {
  return (
    <li>
      <a class="entry" href={lecturePath(lecture.id) + pathOf`?scene=${scene.id}`}>
        <span class="thumbnail">
          <img src={small(scene.crispImage ?? scene.image)} alt="" loading="lazy" />
        </span>
        <span class="about">
          <b>{scene.heading || kindOf(scene)}</b>
          <span class="small">
            {excerpt.map(({ text, matches }, at) =>
              matches ? <mark key={at}>{text}</mark> : text.replaceAll('\n', ' · '),
            )}
          </span>
          <span class="faint small">
            {joined(
              lecture.course?.name,
              lecture.title,
              dateOf(lecture.startedAt, { dateStyle: 'medium' }),
              `at ${timeOf(scene.from)}`,
            )}
          </span>
        </span>
      </a>
    </li>
  );
}

export function Page({ query }: PageProps) {
  const [words, courseId] = [query.get('q')?.trim() ?? '', query.get('course') || undefined];
  const asked = new URLSearchParams({ q: words, limit: '20', ...(courseId && { course: courseId }) });
  const { data: hits, error, more } = usePaged<HitShape>(words ? `/api/search?${asked}` : undefined);
  const { data: course } = useApi<CourseShape>(courseId && pathOf`/api/courses/${courseId}`);

  function content() {
    if (!words) return <Empty>Type words or parts of words. "Quotes" keep words together.</Empty>;
    if (!hits) return <Pending error={error} />;
    if (hits.length === 0) return <Empty>No slide has “{words}”. Handwriting on boards is not searched.</Empty>;
    return (
      <ul class="entries" aria-label="Hits">
        {hits.map((hit) => (
          <Hit key={hit.scene.image} hit={hit} />
        ))}
      </ul>
    );
  }

  return (
    <>
      <PageHead
        title="Search"
        above={course && <a href={coursePath(course.id)}>{course.name}</a>}
        below={course && <a href={pathOf`/search?q=${words}`}>Search all courses instead</a>}
      />
      <SearchBox course={courseId} words={words} />
      {content()}
      <More more={more} />
    </>
  );
}
