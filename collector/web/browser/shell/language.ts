import { makeLanguage } from '../../../languages/language.js';

/** The collector has chosen the language by the browser's wishes, and put its messages into the page. */
export const t = makeLanguage(JSON.parse(document.getElementById('catalogue')?.textContent ?? ''));
