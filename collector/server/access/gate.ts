import { createHmac, timingSafeEqual } from 'node:crypto';
import { sha256Of } from '../../../sync/index.js';
import { ADMIN, NOBODY, type Viewer } from '../../store/index.js';
import { type Credentials, newSecret, type Pass } from './credentials.js';

/** Stands for the admin token where passes have their ids. */
const ADMIN_ID = 0;

const isSame = (a: string, b: string): boolean => timingSafeEqual(Buffer.from(sha256Of(a)), Buffer.from(sha256Of(b)));

function viewerHolding(passes: Pass[]): Viewer {
  const coursesAs = (role: Pass['role']): number[] =>
    passes.filter((pass) => pass.role === role).map(({ course }) => course);
  const [teaches, attends] = [coursesAs('lecturer'), coursesAs('student')];
  const role = teaches.length > 0 ? 'lecturer' : 'student';
  return passes.length === 0 ? NOBODY : { role, teaches, attends, passes: passes.map(({ id }) => id) };
}

/**
 * Turns tokens into viewers. A browser keeps stamps in place of tokens: `id.signature`, good for as long as the
 * token that it was given for, and no way back to that token.
 */
export class Gate {
  private readonly loans = new Map<string, Viewer>();
  private readonly cookieKey: string;

  constructor(
    private readonly credentials: Credentials,
    private readonly adminToken: string,
  ) {
    this.cookieKey = credentials.recall('cookie-key') ?? credentials.remember('cookie-key', newSecret());
  }

  isAdminToken(token: string): boolean {
    return isSame(token, this.adminToken);
  }

  viewerOf(token: string): Viewer | undefined {
    if (this.isAdminToken(token)) return ADMIN;
    const pass = this.credentials.pass(token);
    return pass ? viewerHolding([pass]) : this.loans.get(sha256Of(token));
  }

  /** A token that acts as the viewer for a while. It does not outlive the process. */
  lend(viewer: Viewer, seconds: number): { token: string; takeBack(): void } {
    const token = newSecret();
    const takeBack = (): void => void this.loans.delete(sha256Of(token));
    this.loans.set(sha256Of(token), viewer);
    setTimeout(takeBack, seconds * 1000).unref();
    return { token, takeBack };
  }

  stampFor(token: string): string | undefined {
    const id = this.isAdminToken(token) ? ADMIN_ID : this.credentials.pass(token)?.id;
    return id === undefined ? undefined : this.stampOf(id);
  }

  isGood(stamp: string): boolean {
    const expected = this.stampOf(Number.parseInt(stamp, 10) || ADMIN_ID);
    return expected !== undefined && isSame(stamp, expected);
  }

  viewerOfStamps(stamps: string[]): Viewer {
    const ids = stamps.filter((stamp) => this.isGood(stamp)).map((stamp) => Number.parseInt(stamp, 10));
    return ids.includes(ADMIN_ID) ? ADMIN : viewerHolding(ids.flatMap((id) => this.credentials.pass(id) ?? []));
  }

  private stampOf(id: number): string | undefined {
    const secret = id === ADMIN_ID ? this.adminToken : this.credentials.pass(id)?.hash;
    return (
      secret && `${id}.${createHmac('sha256', this.cookieKey).update(`${id}.${secret}`).digest('hex').slice(0, 32)}`
    );
  }
}
