import { useLayoutEffect } from 'preact/hooks';
import { fieldsOf, navigate, PageHead, type PageProps, pathOf, t } from '../shell/index.js';
import { Results } from './results.js';
import { Scripts } from './scripts.js';

const EXAMPLES = {
  [t('Full boards that stayed up five minutes')]: 'FIND Board WITH state = full AND duration >= 5 min',
  [t('What the lecturer marked')]: 'FIND Scene WITH marked = TRUE',
  [t('Slides about the exam')]: t('SELECT Lecture.title, date, text FROM Slide WITH text LIKE *exam*'),
  [t('Lectures that used a board')]: 'SELECT Course.name, title, date FROM Lecture WHICH IS REFERENCED BY A Board',
  [t('What there is to ask about')]: 'SELECT name, datatype, unit, description FROM PROPERTY',
};

const addressOf = (query: string): string => pathOf`/archive?q=${query}`;

/** What does not begin as a query does is plain words, and those are searched for. */
const isPlainWords = (typed: string): boolean => !/^\s*((find|select|count)\b|$)/i.test(typed);
const addressFor = (typed: string): string => (isPlainWords(typed) ? pathOf`/search?q=${typed}` : addressOf(typed));

function askOnEnter(event: KeyboardEvent): void {
  if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  (event.currentTarget as HTMLTextAreaElement).form?.requestSubmit();
}

function Examples() {
  return (
    <ul class="lines examples" aria-label={t('Examples')}>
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
  useLayoutEffect(() => {
    if (isPlainWords(asked)) navigate(addressFor(asked), { replace: true });
  }, [asked]);
  return (
    <>
      <PageHead title={t('Archive')} below={t('Ask about a whole term, and take the answer with you.')} />
      <div class="stack">
        <form class="row query" onSubmit={(event) => navigate(addressFor(fieldsOf(event).q ?? ''))}>
          <textarea
            key={asked}
            name="q"
            aria-label={t('Query')}
            placeholder={t('Words to search for, or a query: FIND Board WITH date IN 2026-11')}
            defaultValue={asked}
            rows={2}
            spellcheck={false}
            autocapitalize="off"
            onKeyDown={askOnEnter}
          />
          <button type="submit" class="primary">
            {t('Ask')}
          </button>
        </form>
        {asked && !isPlainWords(asked) ? <Results key={asked} query={asked} /> : <Examples />}
        <Scripts />
      </div>
    </>
  );
}
