/** Whether the page shows inside a learning platform's. */
export const isFramed = window.top !== window;

/**
 * Chromium fetches a link with `download` without the frame's partitioned cookie. Going to its address sends the
 * cookie, and the page stays, since the collector gives every such file as an attachment.
 */
function downloadByNavigating(event: MouseEvent): void {
  const link = event.target instanceof Element && event.target.closest<HTMLAnchorElement>('a[download][href^="/"]');
  if (!link) return;
  event.preventDefault();
  location.assign(link.href);
}

/** Where third-party cookies are blocked, merely naming `localStorage` throws. This one lasts until a reload. */
function ensureStorage(): void {
  try {
    localStorage.getItem('');
  } catch {
    const items = new Map<string, string>();
    const value: Pick<Storage, 'getItem' | 'setItem' | 'removeItem'> = {
      getItem: (key) => items.get(key) ?? null,
      setItem: (key, item) => items.set(key, item),
      removeItem: (key) => items.delete(key),
    };
    Object.defineProperty(window, 'localStorage', { value });
  }
}

/** Makes up for what a browser withholds from another site's frame. */
export function adaptToFrame(): void {
  addEventListener('click', downloadByNavigating);
  ensureStorage();
}
