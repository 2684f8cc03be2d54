export const MAX_QUERY_LETTERS = 200;
const MAX_TERMS = 8;
const MAX_SPELLINGS = 8;
/** The index holds every three letters in a row, which finds "Verteilung" inside "Normalverteilung". */
const INDEXED_LETTERS = 3;
const EXCERPT = { before: 50, letters: 200 };

/** The ways in which one word or phrase of a query may be written, in small letters and without accents. */
export type Term = string[];

const folded = (text: string): string =>
  text
    .toLowerCase()
    .normalize('NFD')
    .replace(/(?<=[a-z])\p{M}+/gu, '')
    .normalize();

/** Only the letters and digits, as the line reader knows them: it has no ß, and takes an accent for a speck. */
export const foldLetters = (text: string): string =>
  folded(text.normalize('NFKC'))
    .replaceAll('ß', 'b')
    .replace(/[^\p{L}\p{N}]|[\u{10000}-\u{10ffff}]/gu, '');

/** As German is typed on other keyboards: "groesse" for "Größe". */
function expandSpellings(word: string): Term {
  const choicesFor = (part: string): string[] => {
    if (/^(ss|ß)$/.test(part)) return ['ss', 'ß'];
    return /^[aou]e$/.test(part) && word.length > INDEXED_LETTERS ? [part, part[0]] : [part];
  };
  return word
    .split(/(ss|ß|[aou]e)/)
    .reduce(
      (starts, part) => starts.flatMap((start) => choicesFor(part).map((end) => start + end)).slice(0, MAX_SPELLINGS),
      [''],
    );
}

/** Nothing in a query is an operator, except that quotes keep words together. */
export function parseTerms(query: string): Term[] {
  const plain = folded(query).replace(/[\s\p{Cc}]+/gu, ' ');
  return [...plain.matchAll(/["„“”]([^"„“”]*)["“”]|[^ "„“”]+/g)]
    .map(([word, phrase]) => (phrase ?? word.replace(/[,.;:?]+$/, '')).trim())
    .filter((word) => word !== '')
    .slice(0, MAX_TERMS)
    .map(expandSpellings);
}

const isShort = (spelling: string): boolean => [...spelling].length < INDEXED_LETTERS;

/** A short word, such as "ML" or "R", is found with what stands around it. */
function needlesOf(spelling: string): string[] {
  if (!isShort(spelling)) return [spelling];
  return [...' (/-'].flatMap((before) => [...' ),.:/-'].map((after) => before + spelling + after));
}

/** In the syntax of FTS5, with every word of the user's inside a string. */
export const matchOf = (terms: Term[]): string =>
  terms
    .map((term) => term.flatMap(needlesOf).map((needle) => `"${needle}"`))
    .map((needles) => `(${needles.join(' OR ')})`)
    .join(' AND ');

function patternOf(spelling: string): string {
  const literal = spelling.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return isShort(spelling) ? `(?<![\\p{L}\\p{N}])${literal}(?![\\p{L}\\p{N}])` : literal;
}

const patternFor = (terms: Term[]): RegExp => new RegExp(terms.flat().map(patternOf).join('|'), 'gu');

/** Unit by unit, so that a place in the one is the same place in the other. */
const foldUnits = (text: string): string =>
  text.replace(/./gs, (unit) => (unit === '\n' ? ' ' : (folded(unit)[0] ?? unit)));

/** Where in the text any of the terms stands. */
export const findTerms = (text: string, terms: Term[]): RegExpExecArray[] => [
  ...foldUnits(text).matchAll(patternFor(terms)),
];

/** The text around the first match, cut into the pieces that match and those between. */
export function cutExcerpt(text: string, terms: Term[]): { text: string; matches: boolean }[] {
  const [plain, matches] = [foldUnits(text), findTerms(text, terms)];
  const start = plain.lastIndexOf(' ', (matches[0]?.index ?? 0) - EXCERPT.before) + 1;
  const end = `${plain} `.indexOf(' ', Math.min(start + EXCERPT.letters, plain.length));

  const edges = matches
    .filter(({ index }) => index < end)
    .flatMap(({ index, 0: word }) => [index, index + word.length]);
  const cuts = [start, ...edges, Math.max(end, ...edges)];
  const pieces = cuts.slice(1).map((cut, at) => ({ text: text.slice(cuts[at], cut), matches: at % 2 === 1 }));
  if (start > 0) pieces[0].text = `… ${pieces[0].text}`;
  if (end < text.length) pieces[pieces.length - 1].text += ' …';
  return pieces.filter((piece) => piece.text !== '');
}
