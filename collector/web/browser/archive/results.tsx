import { useState } from 'preact/hooks';
import { MAX_PDF_SCENES } from '../../../archive/entity.js';
import type { AnswerShape } from '../../../archive/http/shapes.js';
import { small } from '../lectures/lecture-list.js';
import { Empty, Pending, pathOf, t, useApi } from '../shell/index.js';

const ROWS = 50;

function textOf(value: AnswerShape['rows'][number][number]): string {
  if (Array.isArray(value)) return value.map(textOf).join('; ');
  if (typeof value === 'number' && !Number.isInteger(value)) return t.number(Number(value.toPrecision(4)));
  return String(value ?? '');
}

function Link({ link }: { link: AnswerShape['links'][number] }) {
  if (!link) return null;
  return (
    <a href={link.href}>
      {link.image ? <img src={small(link.image)} alt={t('Open the scene')} loading="lazy" /> : t('Open')}
    </a>
  );
}

function Table({ answer: { columns, rows, ids, links } }: { answer: AnswerShape }) {
  const hasLinks = links.some(Boolean);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard has to reach it to scroll it
    <section class="scrolls" aria-label={t('Results')} tabIndex={0}>
      <table class="results">
        <thead>
          <tr>
            {hasLinks && <td />}
            {columns.map((column, at) => (
              <th key={at}>{column}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, place) => (
            <tr key={ids[place]}>
              {hasLinks && (
                <td>
                  <Link link={links[place]} />
                </td>
              )}
              {row.map((value, at) => (
                <td key={at} data-column={textOf(value) && columns[at]}>
                  <div>{textOf(value)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

export function Results({ query }: { query: string }) {
  const [start, setStart] = useState(0);
  const { data: answer, error } = useApi<AnswerShape>(
    pathOf`/api/archive/query?q=${query}&start=${start}&limit=${ROWS}`,
  );
  // Plain words may well begin with "find" or "count".
  const search = <a href={pathOf`/search?q=${query}`}>{t('Search for these words instead')}</a>;
  if (error) {
    return (
      <>
        <pre class="problem query-problem" role="alert">
          {t.relay(error.message)}
        </pre>
        <p>{search}</p>
      </>
    );
  }
  if (!answer) return <Pending />;
  const { count, scenes, ids } = answer;
  if (count === 0)
    return (
      <Empty>
        {t('Nothing fits this query.')} {search}
      </Empty>
    );
  const isPaged = count > ROWS && ids.length > 0;

  return (
    <>
      <div class="row">
        <b class="grow" role="status">
          {isPaged
            ? t('{first}–{last} of {count} results', { first: start + 1, last: start + ids.length, count })
            : t('{count|# result|# results}', { count })}
        </b>
        {isPaged && (
          <>
            <button type="button" disabled={start === 0} onClick={() => setStart(start - ROWS)}>
              {t('Previous')}
            </button>
            <button type="button" disabled={start + ROWS >= count} onClick={() => setStart(start + ROWS)}>
              {t('Next')}
            </button>
          </>
        )}
        <a class="button" href={pathOf`/api/archive/query.csv?q=${query}`} download>
          CSV
        </a>
        {scenes > 0 && scenes <= MAX_PDF_SCENES && (
          <a class="button primary" href={pathOf`/api/archive/query.pdf?q=${query}`} download>
            {t('PDF of {count|# scene|# scenes}', { count: scenes })}
          </a>
        )}
        {scenes > MAX_PDF_SCENES && (
          <span class="faint small">{t('A PDF takes up to {count} scenes.', { count: MAX_PDF_SCENES })}</span>
        )}
      </div>
      {ids.length > 0 && <Table answer={answer} />}
    </>
  );
}
