import { lecturePath } from '../../../links.js';
import { clockOf, countsOf, dateOf, joined } from '../../../notebooks/captions.js';
import type { LectureShape } from '../../../server/api/shapes.js';
import { Empty, More, Pending, Problem, t, usePaged } from '../shell/index.js';

const REFRESH_SECONDS = 15;

export const small = (image: string): string => `${image}&size=small`;

export const LectureBadges = ({ lecture }: { lecture: LectureShape }) => (
  <>
    {lecture.state === 'running' && <span class="badge live">{t('Live')}</span>}
    {!lecture.released && <span class="badge warning">{t('Not released')}</span>}
  </>
);

function LectureRow({ lecture, withCourse }: { lecture: LectureShape; withCourse: boolean }) {
  const { id, title, course, startedAt, room } = lecture;
  const cover = lecture.crispCover ?? lecture.cover;
  const day = dateOf(t, startedAt, { weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' });
  return (
    <li>
      <a class="entry" href={lecturePath(id)}>
        <span class="thumbnail">{cover && <img src={small(cover)} alt="" loading="lazy" />}</span>
        <span class="about">
          {withCourse && course && <span class="course small">{course.name}</span>}
          <span class="row">
            <b>{title || t('Lecture')}</b>
            <LectureBadges lecture={lecture} />
          </span>
          <span class="faint small">{joined(day, clockOf(startedAt), room)}</span>
          <span class="faint small">{countsOf(t, lecture) || t('No pages')}</span>
        </span>
      </a>
    </li>
  );
}

/** Of one course, or of all. */
export function LectureList({ course }: { course?: string }) {
  const query = new URLSearchParams({ limit: '20', ...(course && { course }) });
  const { data, error, more } = usePaged<LectureShape>(`/api/lectures?${query}`, { refreshSeconds: REFRESH_SECONDS });
  if (!data) return <Pending error={error} />;
  if (data.length === 0)
    return <Empty>{t('No lectures yet. One appears here as soon as it starts or is released.')}</Empty>;
  return (
    <>
      <Problem error={error} />
      <ul class="entries" aria-label={t('Lectures')}>
        {data.map((lecture) => (
          <LectureRow key={lecture.id} lecture={lecture} withCourse={!course} />
        ))}
      </ul>
      <More more={more} />
    </>
  );
}
