import { ENGLISH, makeLanguage } from '../../../languages/language.js';

/** The collector has chosen the language by the browser's wishes, and put its messages into the page. */
const catalogue = globalThis.document?.getElementById('catalogue')?.textContent;

/** English where there is no page, as in a test of one module. */
export const t = catalogue ? makeLanguage(JSON.parse(catalogue)) : ENGLISH;
