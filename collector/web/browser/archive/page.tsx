import { fieldsOf, navigate, PageHead, type PageProps, pathOf } from '../shell/index.js';
import { Results } from './results.js';
import { Scripts } from './scripts.js';

const EXAMPLES = {
  'Full boards that stayed up five minutes': 'FIND Board WITH state = full AND duration >= 5 min',
  'What the lecturer marked': 'FIND Scene WITH marked = TRUE',
  'Slides about the exam': 'SELECT Lecture.title, date, text FROM Slide WITH text LIKE *exam*',
  'Lectures that used a board': 'SELECT Course.name, title, date FROM Lecture WHICH IS REFERENCED BY A Board',
  'What there is to ask about': 'SELECT name, datatype, unit, description FROM PROPERTY',
};

const addressOf = (query: string): string => pathOf`/archive?q=${query}`;

/** What does not begin as a query does is plain words, and those are searched for. */
const addressFor = (typed: string): string =>
  /^\s*((find|select|count)\b|$)/i.test(typed) ? addressOf(typed) : pathOf`/search?q=${typed}`;

function askOnEnter(event: KeyboardEvent): void {
  if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  (event.currentTarget as HTMLTextAreaElement).form?.requestSubmit();
}

function Examples() {
  return (
    <ul class="lines examples" aria-label="Examples">
      {Object.entries(EXAMPLES).map(([about, query]) => (
        <li key={query}>
          <a href={addressOf(query)}>{about}</a>
          <code class="faint">{query}</code>
        </li>
      ))}
    </ul>
  );
}

export function Page({ query }: PageProps) {
  const asked = query.get('q')?.trim() ?? '';
  return (
    <>
      <PageHead title="Archive" below="Ask about a whole term, and take the answer with you." />
      <div class="stack">
        <form class="row query" onSubmit={(event) => navigate(addressFor(fieldsOf(event).q ?? ''))}>
          <textarea
            key={asked}
            name="q"
            aria-label="Query"
            placeholder="Words to search for, or a query: FIND Board WITH date IN 2026-11"
            defaultValue={asked}
            rows={2}
            spellcheck={false}
            autocapitalize="off"
            onKeyDown={askOnEnter}
          />
          <button type="submit" class="primary">
            Ask
          </button>
        </form>
        {asked ? <Results key={asked} query={asked} /> : <Examples />}
        <Scripts />
      </div>
    </>
  );
}
