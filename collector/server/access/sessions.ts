import { createHmac } from 'node:crypto';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { CollectorConfig } from '../../config.js';
import { ADMIN, type Store, type Viewer } from '../../store/index.js';
import { ownReach, readCookie } from '../cookie.js';
import { type Authenticator, viewerHolding } from './authenticator.js';
import type { CourseRole } from './credentials.js';
import { Ties } from './lti/ties.js';
import { SignedCookie } from './signed-cookie.js';

/** A working day. The collector does not hear that someone has left a course or a group, so it asks again this soon. */
const SESSION_SECONDS = 12 * 3600;
/** More courses than anyone opens in a day, and well within a cookie's 4 KB. */
const MAX_LAUNCHES = 20;

const launchesSchema = z.object({
  /** Tells one person from the next at a shared computer, and is kept nowhere else. */
  person: z.string(),
  launches: z.array(z.object({ tie: z.int(), role: z.enum(['student', 'lecturer']), untilMs: z.int() })),
});

/** The entry of `oidc.admins` that a person came in by. */
const adminEntrySchema = z.object({ list: z.enum(['emails', 'subjects', 'groups']), name: z.string() });
export type AdminEntry = z.infer<typeof adminEntrySchema>;

/** Who a browser is, by all its cookies: from links, from launches at a learning platform, and from a staff sign-in. */
export class Sessions {
  readonly ties: Ties;
  private readonly launches: SignedCookie<typeof launchesSchema>;
  private readonly staff: SignedCookie<typeof adminEntrySchema>;

  constructor(
    private readonly context: { auth: Authenticator; store: Store; config: CollectorConfig; publicUrl(): string },
  ) {
    const { auth, store, config, publicUrl } = context;
    const shared = { key: auth.cookieKey, seconds: SESSION_SECONDS };
    this.ties = new Ties(store, config.lti);
    this.launches = new SignedCookie({
      ...shared,
      name: '__Host-tafelbild-launches',
      schema: launchesSchema,
      reach: () => 'framed',
    });
    this.staff = new SignedCookie({
      ...shared,
      key: `${shared.key}.${config.oidc?.issuer}`,
      name: 'tafelbild-staff',
      schema: adminEntrySchema,
      reach: () => ownReach(publicUrl()),
    });
  }

  identify(request: FastifyRequest, signedIds = readCookie(request, 'tafelbild')): Viewer {
    const { auth, config } = this.context;
    const byLinks = auth.authenticateIds([...signedIds, ...readCookie(request, 'SessionToken')]);
    const entry = this.staff.read(request);
    if (byLinks.role === 'admin' || (entry && config.oidc?.admins[entry.list].includes(entry.name))) return ADMIN;

    const launched = (this.launches.read(request)?.launches ?? []).flatMap(({ tie, role, untilMs }) => {
      const course = untilMs > Date.now() ? this.ties.get(tie)?.course : undefined;
      return course === undefined ? [] : { role, course };
    });
    return viewerHolding(launched, byLinks);
  }

  /** Adds to the same person's earlier launches, and ends anyone else's. */
  admitLaunch(reply: FastifyReply, { person, tie, role }: { person: string; tie: number; role: CourseRole }): void {
    const held = this.launches.read(reply.request);
    const others = held?.person === person ? held.launches.filter((launch) => launch.tie !== tie) : [];
    const launches = [...others, { tie, role, untilMs: Date.now() + SESSION_SECONDS * 1000 }];
    this.launches.write(reply, { person, launches: launches.slice(-MAX_LAUNCHES) });
  }

  /** A platform's id for a person can be their address, so not even their cookie holds it. */
  disguise(issuer: string, subject: string): string {
    return createHmac('sha256', this.context.auth.cookieKey).update(`${issuer} ${subject}`).digest('hex').slice(0, 16);
  }

  admitAdmin(reply: FastifyReply, entry: AdminEntry): void {
    this.staff.write(reply, entry);
  }

  end(reply: FastifyReply): void {
    this.launches.clear(reply);
    this.staff.clear(reply);
  }
}
