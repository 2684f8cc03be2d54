import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { HttpClient } from './http-client.js';

/** Insta360 asks for no more than one request a second while a command is under way. */
const POLL_MILLISECONDS = 1000;
const BUSY = 503;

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
    super(`refuses with ${code} ${detail}`.trim());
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
    let answer = await this.http.send(path, { json, signal });
    while (answer.status === BUSY) {
      await sleep(POLL_MILLISECONDS, undefined, { signal });
      answer = await this.http.send(path, { json, signal });
    }
    const reply = parseReply(answer.body);
    if (reply?.error) throw new Refusal(reply.error.code, reply.error.message);
    if (reply && answer.status === 200) return reply;
    throw new Error(`answers HTTP ${answer.status}, and not as an Open Spherical Camera: check its address`);
  }
}

function parseReply(body: Buffer): Reply | undefined {
  try {
    return replySchema.parse(JSON.parse(body.toString()));
  } catch {
    return undefined;
  }
}
