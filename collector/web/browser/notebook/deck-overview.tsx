import { deckSummaryOf, useOf } from '../../../notebooks/captions.js';
import type { DeckPageShape } from '../../../server/api/shapes.js';
import { small } from '../lectures/lecture-list.js';
import { t } from '../shell/index.js';
import { percent } from './interest.js';
import type { NumberedScene } from './sheets.js';

interface Props {
  pages: DeckPageShape[];
  scenes: NumberedScene[];
  addressWith: (changes: Record<string, string | number>) => string;
}

/** A page that was up this many times as long as the average one was stressed. */
const STRESS = 1.5;

export function DeckOverview({ pages, scenes, addressWith }: Props) {
  const times = pages.filter(({ skipped }) => !skipped).map(({ seconds }) => seconds);
  const average = times.reduce((sum, seconds) => sum + seconds, 0) / times.length;
  const longest = Math.max(1, ...times);
  return (
    <section class="stack">
      <p class="faint">{deckSummaryOf(t, pages)}</p>
      <ol class="deck">
        {pages.map((page) => (
          <li key={page.page} class={page.skipped ? 'skipped' : 'slide'}>
            <a href={addressWith({ page: page.page })}>
              <img
                src={small(page.image)}
                alt={page.heading || t('Deck page {page}', { page: page.page })}
                loading="lazy"
              />
            </a>
            <span class="meter">
              <span style={{ width: percent(page.seconds / longest) }} />
            </span>
            <div class="row small">
              <b>{page.page}</b>
              <span class="faint">· {useOf(t, page)}</span>
              {page.seconds > STRESS * average && <span class="badge warning">{t('Stressed')}</span>}
            </div>
            {scenes
              .filter(({ id }) => page.boards.includes(id))
              .map(({ id, number }) => (
                <a key={id} class="small" href={addressWith({ scene: id })}>
                  {t('Meanwhile: board {number}', { number: number ?? '' })}
                </a>
              ))}
          </li>
        ))}
      </ol>
    </section>
  );
}
