import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';

/** A server on loopback, which stops with the test. Gives its port. */
export async function listen(answer: RequestListener) {
  const server = createServer(answer).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return (server.address() as AddressInfo).port;
}

export function keptLog() {
  const lines: string[] = [];
  return { lines, log: pino({ level: 'trace' }, { write: (line) => lines.push(line) }) };
}

interface Visit {
  form?: Record<string, string>;
  json?: object;
  method?: string;
  headers?: Record<string, string>;
}

/** Someone with a jar of cookies, who follows no redirect unasked. */
export function newVisitor(base: string) {
  const cookies = new Map<string, string>();
  async function visit(path: string, { form, json, method = form || json ? 'POST' : 'GET', headers }: Visit = {}) {
    const response = await fetch(new URL(path, base), {
      method,
      redirect: 'manual',
      body: form ? new URLSearchParams(form) : json && JSON.stringify(json),
      headers: {
        cookie: [...cookies].map((pair) => pair.join('=')).join('; '),
        ...(json && { 'content-type': 'application/json' }),
        ...headers,
      },
    });
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (value) cookies.set(name, value);
      else cookies.delete(name);
    }
    return response;
  }
  return { cookies, visit, session: async () => (await visit('/api/session')).json() };
}
export type Visitor = ReturnType<typeof newVisitor>;
