import { expect } from 'vitest';

/** Tests open no port to the network. */
export const ON_LOOPBACK = { aiming: { host: '127.0.0.1', port: 0 } };

/** Follows the link as a browser does, and keeps the cookie. */
export async function phoneAt(link: string) {
  const page = await fetch(link);
  expect([page.status, page.headers.get('content-type')]).toEqual([200, expect.stringContaining('html')]);
  const cookie = String(page.headers.get('set-cookie')).split(';')[0];
  const send = (method: string, path: string, body: object = {}) =>
    fetch(new URL(`/api/${path}`, link), {
      method,
      headers: { cookie, 'content-type': 'application/json' },
      body: method === 'GET' ? undefined : JSON.stringify(body),
    });
  const get = async (path: string) => (await send('GET', path)).json();
  const reaches = (expected: object) => expect.poll(() => get('state')).toMatchObject(expected);
  return { cookie, send, get, reaches };
}
