import { useState } from 'preact/hooks';
import { MAX_PDF_SCENES } from '../../../archive/entity.js';
import type { AnswerShape } from '../../../archive/http/shapes.js';
import { small } from '../lectures/lecture-list.js';
import { Empty, Pending, pathOf, t, useApi } from '../shell/index.js';

const ROWS = 50;

function textOf(value: AnswerShape['rows'][number][number]): string {
  if (Array.isArray(value)) return value.map(textOf).join('; ');
  if (typeof value === 'number' && !Number.isInteger(value)) return String(Number(value.toPrecision(4)));
  return String(value ?? '');
}

function Link({ link }: { link: AnswerShape['links'][number] }) {
  if (!link) return null;
  return (
    <a href={link.href}>{link.image ? <img src={small(link.image)} alt="Open the scene" loading="lazy" /> : 'Open'}</a>
  );
}

function Table({ answer: { columns, rows, ids, links } }: { answer: AnswerShape }) {
  const hasLinks = links.some(Boolean);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard has to reach it to scroll it
    <section class="scrolls" aria-label="Results" tabIndex={0}>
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
  if (error) {
    return (
      <pre class="problem query-problem" role="alert">
        {error.message}
      </pre>
    );
  }
  if (!answer) return <Pending />;
  const { count, scenes, ids } = answer;
  if (count === 0) return <Empty>Nothing fits this query.</Empty>;
  const range = count > ROWS && ids.length > 0 ? `${start + 1}–${start + ids.length} of ` : '';

  return (
    <>
      <div class="row">
        <b class="grow" role="status">
          {range + t('{count|# result|# results}', { count })}
        </b>
        {range && (
          <>
            <button type="button" disabled={start === 0} onClick={() => setStart(start - ROWS)}>
              Previous
            </button>
            <button type="button" disabled={start + ROWS >= count} onClick={() => setStart(start + ROWS)}>
              Next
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
        {scenes > MAX_PDF_SCENES && <span class="faint small">A PDF takes up to {MAX_PDF_SCENES} scenes.</span>}
      </div>
      {ids.length > 0 && <Table answer={answer} />}
    </>
  );
}
