// For notifications and for the web page alike.

import type { Language } from '../languages/language.js';

/** As the clock in the hall shows it, such as `Mon 19 Oct, 10:15`. Without a known zone, as the reader's does. */
export function describeMoment(t: Language, time: number | string, timeZone?: string): string {
  const parts = { weekday: 'short', day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' } as const;
  try {
    return new Date(time).toLocaleString(t.locale, { ...parts, timeZone });
  } catch {
    return new Date(time).toLocaleString(t.locale, parts);
  }
}
