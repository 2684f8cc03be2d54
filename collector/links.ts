/** Places on the web page that feeds and notifications point to. */
export const lecturePath = (key: string): string => `/lectures/${encodeURIComponent(key)}`;
export const coursePath = (key: string): string => `/courses/${encodeURIComponent(key)}`;
export const hallPath = (key: string): string => `/halls/${encodeURIComponent(key)}`;
/** Where a lecturer ties a learning platform's course to ours. */
export const TIE_PATH = '/tie';

/** Signs a browser in with the token, and sends it on to the path. */
export const joinLink = (base: string, token: string, path?: string): string =>
  `${base}/join/${encodeURIComponent(token)}${path ? `?to=${encodeURIComponent(path)}` : ''}`;
