import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'yaml';
import { type Catalogue, ENGLISH_CATALOGUE, makeLanguage } from '../collector/languages/language.js';
import { html, packagePath } from '../common/index.js';

const FOLDER = packagePath('collector/languages');

/** English, and one for each YAML file. */
export function readCatalogues(): Catalogue[] {
  const files = readdirSync(FOLDER).filter((name) => name.endsWith('.yaml'));
  const translated = files.map((name) => ({
    tag: basename(name, '.yaml'),
    ...parse(readFileSync(join(FOLDER, name), 'utf8'), { schema: 'failsafe' }),
  }));
  return [ENGLISH_CATALOGUE, ...translated];
}

/** The page carries its messages, so that nothing has to be fetched before the first word shows. */
export function translatePage(page: string, catalogue: Catalogue): string {
  const t = makeLanguage(catalogue);
  const notice = html`<noscript>${t('This page needs JavaScript.')}</noscript>`.markup;
  const data = JSON.stringify(catalogue).replaceAll('<', '\\u003c');
  return page
    .replace('lang="en"', `lang="${catalogue.tag}"`)
    .replace('<noscript></noscript>', () => notice)
    .replace('id="catalogue">', (opening) => opening + data);
}
