import type { FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import { type Reach, setCookie } from '../cookie.js';
import { HttpError } from '../http-error.js';
import { newSecret } from './credentials.js';

/** Time to type a password and find a second factor. */
const LOGIN_SECONDS = 600;
/** Anyone can begin a login. This holds some ten thousand, and past it the oldest go. */
const MAX_LETTERS = 2 ** 24;

/** The prefix keeps a neighbouring host of the campus from planting the cookie. It needs TLS. */
const cookieName = (state: string, reach: Reach): string =>
  `${reach === 'plain' ? '' : '__Host-'}tafelbild-login-${state}`;

/**
 * Logins that are away at a platform or a provider, by their `state`. Each can be finished once, and only by the
 * browser that began it. A cookie for each lets several tabs log in at a time.
 */
export class Logins<Login extends object> {
  private readonly open = new LRUCache<string, { login: Login; secret: string }>({
    ttl: LOGIN_SECONDS * 1000,
    ttlAutopurge: true,
    maxSize: MAX_LETTERS,
    sizeCalculation: (entry) => JSON.stringify(entry).length,
  });

  constructor(private readonly reach: () => Reach) {}

  /** Gives the state. */
  begin(reply: FastifyReply, login: Login): string {
    const [state, secret, reach] = [newSecret(), newSecret(), this.reach()];
    this.open.set(state, { login, secret });
    setCookie(reply, cookieName(state, reach), secret, { seconds: LOGIN_SECONDS, reach });
    return state;
  }

  /** Whoever asks. */
  peek(state: string): Login {
    const entry = this.open.get(state);
    if (!entry) throw new HttpError(401, 'this sign-in was used already, or took too long');
    return entry.login;
  }

  isBegunBy({ cookies }: FastifyRequest, state: string): boolean {
    const secret = cookies[cookieName(state, this.reach())];
    return secret !== undefined && secret === this.open.get(state)?.secret;
  }

  finish(reply: FastifyReply, state: string): Login {
    const [login, reach] = [this.peek(state), this.reach()];
    if (!this.isBegunBy(reply.request, state)) {
      throw new HttpError(401, 'this sign-in was begun in another browser, or this one refuses cookies');
    }
    this.open.delete(state);
    setCookie(reply, cookieName(state, reach), '', { seconds: 0, reach });
    return login;
  }
}
