import { MAX_QUERY_LETTERS } from '../../../notebooks/text/query.js';
import { fieldsOf, navigate, t } from '../shell/index.js';

export function SearchBox({ course, words = '' }: { course?: string; words?: string }) {
  const submit = (event: SubmitEvent): void =>
    navigate(`/search?${new URLSearchParams({ ...fieldsOf(event), ...(course && { course }) })}`);
  const label = course ? t('Search this course') : t('Search the slides');
  return (
    <search>
      <form class="row search" onSubmit={submit}>
        <input
          key={words}
          type="search"
          name="q"
          aria-label={label}
          placeholder={label}
          defaultValue={words}
          maxLength={MAX_QUERY_LETTERS}
          required
        />
        <button type="submit">{t('Search [verb]')}</button>
      </form>
    </search>
  );
}
