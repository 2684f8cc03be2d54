import type { FastifyReply, FastifyRequest } from 'fastify';

/** Ours, and LinkAhead's name for the one that `/login` leaves. */
type CookieName = 'tafelbild' | 'SessionToken';

/** A term, with its exams. */
const LIFE_SECONDS = 240 * 86_400;
/** More courses than anyone takes at once, and well within a cookie's 4 KB. */
const MAX_SIGNED_IDS = 40;

export function readCookie({ cookies }: FastifyRequest, name: CookieName): string[] {
  return cookies[name] ? cookies[name].split('_').slice(-MAX_SIGNED_IDS) : [];
}

/**
 * Where a browser sends a cookie: to this site, or to it over TLS alone, or also in a learning platform's frame. There
 * it is partitioned (CHIPS), which browsers allow where they block other third-party cookies.
 */
const REACHES = {
  plain: { sameSite: 'lax' },
  secure: { sameSite: 'lax', secure: true },
  framed: { sameSite: 'none', secure: true, partitioned: true },
} as const;
export type Reach = keyof typeof REACHES;

export const ownReach = (publicUrl: string): Reach => (publicUrl.startsWith('https:') ? 'secure' : 'plain');

export function setCookie(
  reply: FastifyReply,
  name: string,
  value: string,
  life: { seconds: number; reach: Reach },
): void {
  reply.setCookie(name, value, { path: '/', httpOnly: true, maxAge: life.seconds, ...REACHES[life.reach] });
}

/** With no ids, the browser forgets the cookie. */
export function writeCookie(reply: FastifyReply, name: CookieName, signedIds: string[], secure: boolean): void {
  const seconds = signedIds.length > 0 ? LIFE_SECONDS : 0;
  setCookie(reply, name, signedIds.slice(-MAX_SIGNED_IDS).join('_'), { seconds, reach: secure ? 'secure' : 'plain' });
}
