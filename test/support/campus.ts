import { asAdmin, type CollectorOptions } from '../../collector/index.js';
import { testCollector } from './lectures.js';
import { scratch } from './scratch.js';

interface Ask {
  token?: string;
  method?: string;
  json?: unknown;
  headers?: Record<string, string>;
}

/** A collector, with its web server as a client meets it and its data folder as the commands use it. */
export async function testCampus(options: Partial<CollectorOptions> = {}) {
  const data = options.data ?? scratch();
  const collector = await testCollector({ ...options, data, config: { recogniseText: false, ...options.config } });

  const ask = (path: string, { token, json, method = json ? 'POST' : 'GET', headers }: Ask = {}) =>
    fetch(new URL(path, collector.url), {
      method,
      redirect: 'manual',
      body: json ? JSON.stringify(json) : undefined,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(json && { 'content-type': 'application/json' }),
        ...headers,
      },
    });
  const statusOf = async (path: string, request?: Ask) => (await ask(path, request)).status;
  const passFor = (role: 'student' | 'lecturer', course = 'Statistics') =>
    asAdmin({ data }, (admin) => admin.issue(role, admin.course(course, { mayCreate: true })));

  return { ...collector, data, ask, statusOf, passFor };
}
