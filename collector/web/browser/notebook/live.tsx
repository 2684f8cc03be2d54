import { useEffect } from 'preact/hooks';
import { joined } from '../../../notebooks/captions.js';
import type { LiveShape } from '../../../server/api/shapes.js';
import { t, useApi } from '../shell/index.js';
import type { Sheet } from './sheets.js';

/** The device takes some six seconds to believe a stroke and send it, and this is the rest of the way. */
const REFRESH_SECONDS = 2;

/** The boards of a running lecture as they are now. Without a path there are none. */
export function useLiveSheets(path: string | undefined): Sheet[] {
  const { data, error } = useApi<LiveShape>(path, { refreshSeconds: path ? REFRESH_SECONDS : undefined });
  const boards = data?.boards ?? [];
  return boards.map(({ surface, image, hidden }, index) => {
    const title = boards.length > 1 ? t('Board {number}, live', { number: index + 1 }) : t('The board, live');
    const details = joined(hidden && t('Hidden from students'), error && t('No connection: this may be out of date'));
    return { id: surface, title, details, text: title, image, isBoard: true };
  });
}

/** Nobody touches a phone on which they follow the board. Browsers grant this over HTTPS only. */
export function useWakeLock(isWanted: boolean): void {
  useEffect(() => {
    if (!isWanted || !('wakeLock' in navigator)) return;
    let lock: Promise<WakeLockSentinel | undefined> | undefined;
    // The browser takes it back whenever the tab is left.
    const request = (): void => {
      if (!document.hidden) lock = navigator.wakeLock.request().catch(() => undefined);
    };
    request();
    document.addEventListener('visibilitychange', request);
    return () => {
      document.removeEventListener('visibilitychange', request);
      void lock?.then((held) => held?.release());
    };
  }, [isWanted]);
}

export function LiveBoards({ sheets, addressOf }: { sheets: Sheet[]; addressOf: (surface: string) => string }) {
  return (
    <div class="scenes live-boards">
      {sheets.map(({ id, title, details, image }) => (
        <figure key={id} class="scene board">
          <a href={addressOf(id)}>
            <img src={image} alt={t('Enlarge: {title}', { title })} />
          </a>
          <figcaption class="name">
            <span class="badge live">{title}</span>
            <span class="faint small">{details}</span>
          </figcaption>
        </figure>
      ))}
    </div>
  );
}
