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

/** With no ids, the browser forgets the cookie. */
export function writeCookie(reply: FastifyReply, name: CookieName, signedIds: string[], secure: boolean): void {
  const attributes = { path: '/', maxAge: signedIds.length > 0 ? LIFE_SECONDS : 0, httpOnly: true, secure };
  reply.setCookie(name, signedIds.slice(-MAX_SIGNED_IDS).join('_'), { ...attributes, sameSite: 'lax' });
}
