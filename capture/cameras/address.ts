import { unescape as percentDecoded } from 'node:querystring';
import { fileURLToPath } from 'node:url';
import { InputError, withoutPasswords } from '../../common/index.js';

const SECRET_PARAMETER = /\b((?:password|passwd|pass|pwd|token|key|secret)=)[^&\s'"]+/gi;

/** A camera's URL, taken apart only as far as all schemes agree. */
export interface Address {
  scheme: string;
  /** Everything after the colon, as it was typed. */
  rest: string;
}

export function parseAddress(url: string): Address | undefined {
  const [, scheme, rest] = /^([a-z][a-z0-9]+):(.*)$/is.exec(url.trim()) ?? [];
  return scheme === undefined ? undefined : { scheme: scheme.toLowerCase(), rest };
}

/** `folder:stills`, `folder:/srv/stills` and `folder:///srv/stills` all name a path. */
export function pathOf({ scheme, rest }: Address): string {
  if (rest === '') throw new InputError(`The camera "${scheme}:" lacks its folder: write ${scheme}:/path/to/stills`);
  return rest.startsWith('///') ? fileURLToPath(`file:${rest}`) : rest;
}

export function parseNetworkUrl({ scheme, rest }: Address): URL {
  const text = `${scheme}:${rest}`;
  if (rest.startsWith('//') && URL.canParse(text) && new URL(text).hostname !== '') return new URL(text);
  throw new InputError(
    `The camera's URL is not valid: write ${scheme}://HOST/…, with / ? # in a password as %2F %3F %23`,
  );
}

export function credentialsOf(url: URL): { user: string; password: string } {
  return { user: percentDecoded(url.username), password: percentDecoded(url.password) };
}

/** What may be logged of an address. Paths and arguments stay out, since many cameras carry a password there. */
export function labelOf(address: Address): string {
  const { scheme, rest } = address;
  if (scheme === 'command')
    return `command:${
      rest
        .trim()
        .split(/\s+/)
        .find((word) => !word.includes('=')) ?? ''
    }`;
  if (/^\/\/[^/?]/.test(rest)) return `${scheme}://${parseNetworkUrl(address).host}`;
  return `${scheme}:${rest.split('?')[0]}`;
}

/** For what a camera or its program said, which often repeats the address. */
export function withoutSecrets(text: string, address: Address): string {
  const { scheme, rest } = address;
  const labelled = rest === '' ? text : text.replaceAll(`${scheme}:${rest}`, labelOf(address));
  return withoutPasswords(labelled).replace(SECRET_PARAMETER, '$1***');
}
