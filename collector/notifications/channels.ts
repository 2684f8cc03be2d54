import { createHmac } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { unescape as percentDecoded } from 'node:querystring';
import { Connection, hallTopic, SUMMARY_TOPIC } from '../../sync/index.js';
import type { Context } from '../context.js';
import type { Notice } from './notice.js';
import type { NotificationSettings } from './settings.js';

/** One way of telling. `send` throws `Undeliverable` if no retry can help, and anything else if one may. */
export interface Channel {
  send(notice: Notice, signal: AbortSignal): Promise<void>;
  /** How many notices may be under way at once and still arrive in order. */
  width: number;
  close?(): Promise<void>;
}

export class Undeliverable extends Error {}

export class Busy extends Error {
  constructor(
    message: string,
    readonly retryAfterMs: number,
  ) {
    super(message);
  }
}

/** False where the target has said no, or was never reached. */
export function mayHaveArrived(error: unknown): boolean {
  const { syscall, errors } = Object(Object(error).cause);
  return !(error instanceof Busy || ['connect', 'getaddrinfo'].includes(syscall ?? errors?.[0]?.syscall));
}

const ANSWER_MS = 20_000;
/** These find fault with the one message. Any other status may pass, or be mended in the config. */
const REFUSALS = [400, 413, 415, 422];
/** Keeps a summary within one packet; its totals still count all. */
const MQTT_SUMMARY_ROWS = 30;

async function request(address: string, init: RequestInit & { headers: Record<string, string>; signal: AbortSignal }) {
  const url = new URL(address);
  const login = percentDecoded(`${url.username}:${url.password}`);
  url.username = url.password = '';
  const headers = {
    ...(login !== ':' && { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
    ...init.headers,
  };
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(new Error('it did not answer in time')), ANSWER_MS);
  try {
    const signal = AbortSignal.any([init.signal, giveUp.signal]);
    const response = await fetch(url, { ...init, headers, signal, redirect: 'manual' });
    await response.body?.cancel();
    if (response.ok) return;
    const answer = `it answered ${response.status}`;
    if (REFUSALS.includes(response.status)) throw new Undeliverable(answer);
    throw new Busy(answer, 1000 * (Number(response.headers.get('retry-after')) || 0));
  } finally {
    clearTimeout(timer);
  }
}

/** RFC 2047, which also keeps a line break in a title from ending the header. */
const headerText = (text: string): string =>
  /^[ -~]*$/.test(text) && !text.includes('=?') ? text : `=?UTF-8?B?${Buffer.from(text).toString('base64')}?=`;

function ntfy({ url, token }: { url: string; token?: string }): Channel {
  return {
    width: 1,
    async send({ id, facts, pageFile }, signal) {
      const headers = {
        'x-title': headerText(facts.title),
        // ntfy lets a repeat take the place of the first.
        'x-sequence-id': id,
        'x-click': new URL(facts.url).href,
        ...(facts.event === 'scene' && { 'x-priority': 'low' }),
        ...(token && { authorization: `Bearer ${token}` }),
      };
      const page = pageFile && (await readFile(pageFile).catch(() => undefined));
      try {
        const attached = { ...headers, 'x-message': headerText(facts.text), 'x-filename': 'page.jpg' };
        if (page) return await request(url, { method: 'PUT', headers: attached, body: page, signal });
      } catch (error) {
        // A server that takes no attachments, or none so large, still takes the words.
        if (!(error instanceof Undeliverable)) throw error;
      }
      return request(url, { method: 'PUT', headers, body: facts.text, signal });
    },
  };
}

/** As Standard Webhooks: the signature covers the id and the time, so a recorded request cannot be played again. */
function webhook({ url, secret }: { url: string; secret: string }): Channel {
  const key = secret.startsWith('whsec_') ? Buffer.from(secret.slice('whsec_'.length), 'base64') : secret;
  return {
    width: 1,
    send({ id, facts }, signal) {
      const body = JSON.stringify({ id, ...facts });
      const seconds = String(Math.floor(Date.now() / 1000));
      const signature = createHmac('sha256', key).update(`${id}.${seconds}.${body}`).digest('base64');
      const headers = {
        'content-type': 'application/json',
        'webhook-id': id,
        'webhook-timestamp': seconds,
        'webhook-signature': `v1,${signature}`,
      };
      return request(url, { method: 'POST', headers, body, signal });
    },
  };
}

function mqtt({ brokerAccess }: Context, onReady: () => void): Channel {
  const connection = new Connection(brokerAccess, { onReady });
  return {
    width: 100,
    close: () => connection.close(),
    async send({ id, facts, hall }) {
      if (!connection.ready) throw new Busy('there is no link to the broker', 0);
      const cut = facts.event === 'summary' && {
        lectures: facts.lectures.slice(0, MQTT_SUMMARY_ROWS),
        halls: facts.halls.slice(0, MQTT_SUMMARY_ROWS),
      };
      const topic = hall ? hallTopic(hall, `news/${facts.event}`) : SUMMARY_TOPIC;
      return connection.publishSurely(topic, JSON.stringify({ id, ...facts, ...cut }));
    },
  };
}

/** `onReady` is called when a channel knows that trying again is worth it. */
export function openChannel(target: NotificationSettings, context: Context, onReady: () => void): Channel {
  if (target.type === 'mqtt') return mqtt(context, onReady);
  return target.type === 'ntfy' ? ntfy(target) : webhook(target);
}
