import { Signer } from '@fastify/cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { type Reach, setCookie } from '../cookie.js';

/** A cookie with a value that its browser can read, but not change, and not keep beyond its time. */
export class SignedCookie<Schema extends z.ZodType> {
  private readonly signer: Signer;

  constructor(private readonly kind: { name: string; key: string; schema: Schema; seconds: number; reach(): Reach }) {
    // With its name in the key, one cookie cannot stand in for another.
    this.signer = new Signer(`${kind.key}.${kind.name}`);
  }

  read({ cookies }: FastifyRequest): z.output<Schema> | undefined {
    const { value: text } = this.signer.unsign(cookies[this.kind.name] ?? '');
    if (!text) return undefined;
    const { untilMs, value } = JSON.parse(Buffer.from(text, 'base64url').toString());
    return untilMs > Date.now() ? this.kind.schema.safeParse(value).data : undefined;
  }

  write(reply: FastifyReply, value: z.output<Schema>): void {
    const { name, seconds, reach } = this.kind;
    const text = Buffer.from(JSON.stringify({ untilMs: Date.now() + seconds * 1000, value })).toString('base64url');
    setCookie(reply, name, this.signer.sign(text), { seconds, reach: reach() });
  }

  clear(reply: FastifyReply): void {
    const { name, reach } = this.kind;
    if (name in reply.request.cookies) setCookie(reply, name, '', { seconds: 0, reach: reach() });
  }
}
