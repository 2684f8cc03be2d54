import { createHmac, timingSafeEqual } from 'node:crypto';
import { sha256Of } from '../../../sync/index.js';
import { ADMIN, NOBODY, type Viewer } from '../../store/index.js';
import { type Credentials, newSecret, type Pass } from './credentials.js';

/** Stands for the admin token where passes have their ids. */
const ADMIN_ID = 0;

const isSame = (a: string, b: string): boolean => timingSafeEqual(Buffer.from(sha256Of(a)), Buffer.from(sha256Of(b)));

/** Adds roles in courses to those that a viewer has. */
export function viewerHolding(roles: (Pick<Pass, 'role' | 'course'> & { id?: number })[], viewer = NOBODY): Viewer {
  if (roles.length === 0) return viewer;
  const coursesAs = (wanted: Pass['role']): number[] =>
    roles.filter(({ role }) => role === wanted).map(({ course }) => course);
  const teaches = [...new Set([...viewer.teaches, ...coursesAs('lecturer')])];
  const attends = [...new Set([...viewer.attends, ...coursesAs('student')])];
  const passes = [...(viewer.passes ?? []), ...roles.flatMap(({ id }) => id ?? [])];
  return { role: teaches.length > 0 ? 'lecturer' : 'student', teaches, attends, passes };
}

/**
 * Turns tokens into viewers. A browser keeps signed ids in place of tokens: `id.signature`, good for as long as the
 * token that it was given for, and no way back to that token.
 */
export class Authenticator {
  private readonly temporary = new Map<string, Viewer>();
  readonly cookieKey: string;

  constructor(
    private readonly credentials: Credentials,
    private readonly adminToken: string,
  ) {
    this.cookieKey = credentials.recall('cookie-key') ?? credentials.remember('cookie-key', newSecret());
  }

  isAdminToken(token: string): boolean {
    return isSame(token, this.adminToken);
  }

  authenticate(token: string): Viewer | undefined {
    if (this.isAdminToken(token)) return ADMIN;
    const pass = this.credentials.pass(token);
    return pass ? viewerHolding([pass]) : this.temporary.get(sha256Of(token));
  }

  /** A token that acts as the viewer for a while. It does not outlive the process. */
  issueTemporary(viewer: Viewer, seconds: number): { token: string; revoke(): void } {
    const token = newSecret();
    const revoke = (): void => void this.temporary.delete(sha256Of(token));
    this.temporary.set(sha256Of(token), viewer);
    setTimeout(revoke, seconds * 1000).unref();
    return { token, revoke };
  }

  signToken(token: string): string | undefined {
    const id = this.isAdminToken(token) ? ADMIN_ID : this.credentials.pass(token)?.id;
    return id === undefined ? undefined : this.signId(id);
  }

  isValid(signedId: string): boolean {
    const expected = this.signId(Number.parseInt(signedId, 10) || ADMIN_ID);
    return expected !== undefined && isSame(signedId, expected);
  }

  authenticateIds(signedIds: string[]): Viewer {
    const ids = signedIds.filter((signedId) => this.isValid(signedId)).map((signedId) => Number.parseInt(signedId, 10));
    return ids.includes(ADMIN_ID) ? ADMIN : viewerHolding(ids.flatMap((id) => this.credentials.pass(id) ?? []));
  }

  private signId(id: number): string | undefined {
    const secret = id === ADMIN_ID ? this.adminToken : this.credentials.pass(id)?.hash;
    return (
      secret && `${id}.${createHmac('sha256', this.cookieKey).update(`${id}.${secret}`).digest('hex').slice(0, 32)}`
    );
  }
}
