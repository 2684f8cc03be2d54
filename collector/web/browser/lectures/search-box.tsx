import { MAX_QUERY_LETTERS } from '../../../notebooks/text/query.js';
import { fieldsOf, navigate } from '../shell/index.js';

export function SearchBox({ course, words = '' }: { course?: string; words?: string }) {
  const submit = (event: SubmitEvent): void =>
    navigate(`/search?${new URLSearchParams({ ...fieldsOf(event), ...(course && { course }) })}`);
  const label = course ? 'Search this course' : 'Search the slides';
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
        <button type="submit">Search</button>
      </form>
    </search>
  );
}
