import { readFileSync } from 'node:fs';
import type { FastifyReply } from 'fastify';
import { packagePath } from '../../common/index.js';
import { type Catalogue, ENGLISH, type Language, makeLanguage } from './language.js';

const catalogues: Catalogue[] = JSON.parse(readFileSync(packagePath('dist/assets/catalogues.json'), 'utf8'));
const languages = new Map(catalogues.map((catalogue) => [catalogue.tag.toLowerCase(), makeLanguage(catalogue)]));

/** The best that there is for an `Accept-Language` header, by the lookup of RFC 4647: `de-AT` gets `de`. */
export function chooseLanguage(accepted = ''): Language {
  const wishes = accepted.split(',').map((wish) => {
    const [range, quality = '1'] = wish
      .trim()
      .toLowerCase()
      .split(/\s*;\s*q=/);
    return { language: languages.get(range) ?? languages.get(range.split('-')[0]), quality: Number(quality) };
  });
  const usable = wishes.filter(({ language, quality }) => language && quality > 0);
  return usable.sort((a, b) => b.quality - a.quality)[0]?.language ?? ENGLISH;
}

/** Chooses the language of an answer, and says so in its headers. */
export function negotiateLanguage(reply: FastifyReply): Language {
  const language = chooseLanguage(reply.request.headers['accept-language']);
  reply.headers({ 'content-language': language.tag, vary: 'accept-encoding, accept-language' });
  return language;
}
