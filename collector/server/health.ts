import { statfsSync } from 'node:fs';
import { Counter, collectDefaultMetrics, Gauge } from 'prom-client';
import { z } from 'zod';
import type { Context, Part } from '../context.js';
import { bodyOf, described } from './api/openapi.js';

/** With less than this, the next pages may not fit. */
const MIN_FREE_BYTES = 64 * 2 ** 20;

function freeBytes(folder: string): number {
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize;
}

function addMetrics({ store, receiver, metrics: registry }: Context): void {
  collectDefaultMetrics({ register: registry });
  const named = (name: string, help: string) => ({ name: `tafelbild_${name}`, help, registers: [registry] });
  const gauge = (name: string, help: string, read: () => number) =>
    new Gauge({
      ...named(name, help),
      collect() {
        this.set(read());
      },
    });
  const total = (name: string, help: string, sql: string) =>
    gauge(name, help, () => store.tables.get<{ n: number }>(`SELECT (${sql}) AS n`)?.n ?? 0);

  total('halls', 'Halls that are known', 'SELECT count(*) FROM halls');
  // A hall that lost power while the collector was down has left no word of it.
  const online = "SELECT count(*) FROM halls WHERE presence = 'online' AND alert IS NOT 'silent'";
  total('halls_online', 'Halls that are connected', online);
  total('halls_silent', 'Halls that have gone silent', "SELECT count(*) FROM halls WHERE alert = 'silent'");
  total('halls_faulty', 'Halls that report a fault', "SELECT count(*) FROM halls WHERE alert = 'faulty'");
  total('unsent_messages', 'Messages in the outboxes, as last reported', "SELECT sum(status ->> 'unsent') FROM halls");
  total('set_aside_messages', 'Messages set aside, as last reported', "SELECT sum(status ->> 'setAside') FROM halls");
  total('lectures', 'Lectures stored', 'SELECT count(*) FROM lectures');
  total('scenes', 'Scenes stored', 'SELECT count(*) FROM scenes');
  total('page_bytes', 'Size of all pages', 'SELECT sum(bytes) FROM pages');
  gauge('disk_free_bytes', 'Room left for the data folder', () => freeBytes(store.folder));
  gauge('broker_connected', 'Whether the collector has a link to its broker', () => Number(receiver.connected));
  new Counter({
    ...named('receipts_total', 'Answers given to the halls'),
    labelNames: ['is'],
    collect() {
      this.reset();
      for (const [is, count] of Object.entries(receiver.answers)) this.inc({ is }, count);
    },
  });
}

export const health: Part = (app, context) => {
  const { store, receiver, metrics } = context;
  const open = (summary: string, response: object) => described('nobody', { summary, tags: ['Collector'], response });
  const checks = z.object({ ok: z.boolean(), broker: z.boolean(), disk: z.boolean() });

  app.get('/healthz', open('Say whether pages can be taken in', { 200: checks, 503: checks }), (_, reply) => {
    const checks = { broker: receiver.connected, disk: freeBytes(store.folder) >= MIN_FREE_BYTES };
    const ok = Object.values(checks).every(Boolean);
    return reply.code(ok ? 200 : 503).send({ ok, ...checks });
  });

  addMetrics(context);
  const figures = open('Give figures for monitoring', { 200: bodyOf('text/plain', "In Prometheus's format") });
  app.get('/metrics', figures, async (_, reply) => reply.type(metrics.contentType).send(await metrics.metrics()));
};
