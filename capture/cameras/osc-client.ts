import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { HttpClient } from './http-client.js';

/** Insta360 asks for no more than one request a second while a command is under way. */
const POLL_MILLISECONDS = 1000;
const BUSY = 503;
/** Longer than any model takes to store a picture. */
const MAX_BUSY_ANSWERS = 8;
const FIXES: Record<string, string> = {
  serviceUnavailable: 'it stays busy, so close its app and switch it off and on',
  unexpected: 'if that goes on, switch it off and on',
  unactivated: "activate it once in its maker's app",
};

// Insta360 leaves `state` out of some errors, and pads some codes with a space.
const replySchema = z.looseObject({
  id: z.union([z.string(), z.number()]).optional(),
  state: z.unknown().optional(),
  results: z.record(z.string(), z.unknown()).optional(),
  error: z.object({ code: z.string().trim(), message: z.string().optional() }).optional(),
});
export type Reply = z.output<typeof replySchema>;

/** The camera understood the request and said no. */
export class Refusal extends Error {
  constructor(
    readonly code: string,
    detail = '',
  ) {
    super(`refuses with ${code} ${detail}`.trim() + (FIXES[code] ? `: ${FIXES[code]}` : ''));
  }
}

/** The requests of the Open Spherical Camera API, level 2. Callers send one at a time. */
export class OscClient {
  constructor(private readonly http: HttpClient) {}

  info(signal: AbortSignal): Promise<Reply> {
    return this.#ask('/osc/info', undefined, signal);
  }

  state(signal: AbortSignal): Promise<Reply> {
    return this.#ask('/osc/state', {}, signal);
  }

  begin(name: string, parameters: object | undefined, signal: AbortSignal): Promise<Reply> {
    return this.#ask('/osc/commands/execute', { name, parameters }, signal);
  }

  async awaitResults(begun: Reply, signal: AbortSignal): Promise<Record<string, unknown>> {
    let reply = begun;
    while (reply.state === 'inProgress') {
      await sleep(POLL_MILLISECONDS, undefined, { signal });
      reply = await this.#ask('/osc/commands/status', { id: begun.id }, signal);
    }
    return reply.results ?? {};
  }

  async execute(name: string, parameters: object, signal: AbortSignal): Promise<Record<string, unknown>> {
    return this.awaitResults(await this.begin(name, parameters, signal), signal);
  }

  async #ask(path: string, json: object | undefined, signal: AbortSignal): Promise<Reply> {
    for (let answers = 1; ; answers++) {
      const { status, body } = await this.http.send(path, { json, signal });
      const reply = parseReply(body);
      // A Theta answers 503 for `unexpected` too, which no waiting mends.
      const code = reply?.error?.code ?? (status === BUSY ? 'serviceUnavailable' : undefined);
      if (code === undefined) {
        if (reply && status === 200) return reply;
        throw new Error(`answers HTTP ${status}, and not as an Open Spherical Camera: check its address`);
      }
      if (code !== 'serviceUnavailable' || answers === MAX_BUSY_ANSWERS) throw new Refusal(code, reply?.error?.message);
      await sleep(POLL_MILLISECONDS, undefined, { signal });
    }
  }
}

function parseReply(body: Buffer): Reply | undefined {
  try {
    return replySchema.parse(JSON.parse(body.toString()));
  } catch {
    return undefined;
  }
}
