// The web page shares this file, so it imports nothing. README.md explains how messages are written.

/** By their English wording. */
export type Translations = Record<string, string>;

export interface Catalogue {
  /** As in BCP 47, such as `de`. */
  tag: string;
  messages: Translations;
  /** For sentences that arrive in English with their values filled in: warnings of devices, errors of the API. */
  relayed: Translations;
}

type NamesIn<Message> = Message extends `${string}{${infer Field}}${infer Rest}`
  ? (Field extends `${infer Name}|${string}` ? Name : Field) | NamesIn<Rest>
  : never;
type ValuesFor<Message, Value> = [NamesIn<Message>] extends [never] ? [] : [values: Record<NamesIn<Message>, Value>];

/** Always called `t`, which is how the test of the catalogues finds the messages. */
export interface Language {
  <Message extends string>(message: Message, ...values: ValuesFor<Message, string | number>): string;
  /** For a sentence with a link or other markup among its values. */
  parts<Message extends string, Value>(message: Message, values: Record<NamesIn<Message>, Value>): (string | Value)[];
  /** Translates a finished English sentence. One that is not known stays as it is. */
  relay(sentence: string): string;
  number(value: number, decimals?: number): string;
  tag: string;
  /** For `Intl`. */
  locale: string;
}

/** `{name}`, or `{name|# page|# pages}` with a form for each plural category of the language. */
export const FIELD = /\{([^{}]+)\}/;
/** Tells apart two messages that English spells alike, as in `Search [verb]`. */
const NOTE = / \[[^\]]+\]$/;
const PLURAL_ORDER: Intl.LDMLPluralRule[] = ['zero', 'one', 'two', 'few', 'many', 'other'];
/** No known sentence is near this length, and matching takes longer than in proportion to it. */
const MAX_RELAYED_LETTERS = 600;

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]|]/g, '\\$&');

/** Matches the sentences that a message gives in English, with a named group for each value. */
function compileMessage(message: string): RegExp {
  const pieces = message.split(FIELD).map((piece, at) => {
    if (at % 2 === 0) return escaped(piece);
    const [name, ...forms] = piece.split('|');
    if (forms.length === 0) return `(?<${name}>.+?)`;
    return `(?<${name}>\\d+)(?:${forms.map((form) => escaped(form.replace('#', ''))).join('|')})`;
  });
  return new RegExp(`^${pieces.join('')}$`, 's');
}

export function makeLanguage({ tag, messages, relayed }: Catalogue): Language {
  const locale = tag === 'en' ? 'en-GB' : tag;
  const plurals = new Intl.PluralRules(locale);
  const categories = PLURAL_ORDER.filter((category) => plurals.resolvedOptions().pluralCategories.includes(category));
  const patterns = Object.entries(relayed).map(([english, wording]) => ({ pattern: compileMessage(english), wording }));

  const number = (value: number, decimals?: number): string =>
    value.toLocaleString(locale, {
      useGrouping: false,
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals ?? 20,
    });

  function fill<Value>(wording: string, values: Record<string, Value>): (string | Value)[] {
    return wording.split(FIELD).map((piece, at) => {
      if (at % 2 === 0) return piece;
      const [name, ...forms] = piece.split('|');
      const value = values[name];
      if (forms.length === 0) return typeof value === 'number' ? number(value) : value;
      const form = forms[Math.min(categories.indexOf(plurals.select(Number(value))), forms.length - 1)];
      return form.replace('#', number(Number(value)));
    });
  }

  function relay(sentence: string): string {
    if (sentence.length > MAX_RELAYED_LETTERS) return sentence;
    const known = patterns.find(({ pattern }) => pattern.test(sentence));
    return known ? fill(known.wording, known.pattern.exec(sentence)?.groups ?? {}).join('') : sentence;
  }

  const parts = <Value>(message: string, values: Record<string, Value> = {}) =>
    fill(messages[message] ?? message.replace(NOTE, ''), values);
  const translate = (message: string, values?: Record<string, string | number>) => parts(message, values).join('');
  return Object.assign(translate, { parts, relay, number, tag, locale });
}

export const ENGLISH_CATALOGUE: Catalogue = { tag: 'en', messages: {}, relayed: {} };
export const ENGLISH = makeLanguage(ENGLISH_CATALOGUE);
