// The checks of the 1EdTech Security Framework 1.0 ("Authentication Response Validation"), and the required claims of
// LTI Core 1.3. A token may hold a name and an address; nothing here reads them.

import { createRemoteJWKSet, errors, type JWTPayload, jwtVerify } from 'jose';
import { z } from 'zod';
import { messageOf } from '../../../../common/index.js';
import { HttpError } from '../../http-error.js';
import type { CourseRole } from '../credentials.js';
import type { Platform } from '../settings.js';
import type { PlatformCourse } from './ties.js';

const CLAIM = 'https://purl.imsglobal.org/spec/lti/claim/';
/** How far the platform's clock may be from ours. */
const CLOCK_SECONDS = 30;
/** A token is made for one login, and none lasts longer. Canvas's would be good for an hour. */
const MAX_AGE_SECONDS = 600;
/** Enough to know a course by, and short enough for a cookie in any script. */
const MAX_TITLE_LETTERS = 200;

/** Roles in the course, with their sub-roles, and in the short form that is deprecated but still sent. */
const MEMBER = /^(http:\/\/purl\.imsglobal\.org\/vocab\/lis\/v2\/membership[#/].+|\w+)$/;
const INSTRUCTOR =
  /^(http:\/\/purl\.imsglobal\.org\/vocab\/lis\/v2\/membership(#Instructor|\/Instructor#\w+)|Instructor)$/;

const id = z.string().min(1).max(255);
const messageSchema = z.object({
  version: z.literal('1.3.0'),
  message_type: z.literal('LtiResourceLinkRequest'),
  deployment_id: id,
  target_link_uri: z.string().min(1),
  resource_link: z.object({ id }),
  roles: z.array(z.string()),
  context: z.object({ id, title: z.string().nullish(), label: z.string().nullish() }),
  sub: id,
});

export interface Launch {
  course: PlatformCourse;
  role: CourseRole;
  /** The platform's id for the person. */
  subject: string;
}

/** What the login said, and the token must repeat. */
export interface Expected {
  nonce: string;
  deployment?: string;
}

const wrongClaim = (claim: PropertyKey) => new HttpError(401, `the launch has a wrong ${String(claim)}, or none`);

function refusalFor(error: unknown): HttpError {
  if (error instanceof errors.JWTExpired || error instanceof errors.JWTClaimValidationFailed) {
    const isUntimely = error.reason === 'check_failed' && ['exp', 'iat', 'nbf'].includes(error.claim);
    return isUntimely ? new HttpError(401, 'the launch has expired, or a clock is wrong') : wrongClaim(error.claim);
  }
  const forged = [
    errors.JWSSignatureVerificationFailed,
    errors.JWKSNoMatchingKey,
    errors.JWKSMultipleMatchingKeys,
    errors.JOSEAlgNotAllowed,
    errors.JOSENotSupported,
    errors.JWSInvalid,
    errors.JWTInvalid,
  ];
  if (forged.some((kind) => error instanceof kind))
    return new HttpError(401, 'the launch is not signed by the platform');
  return new HttpError(502, `the platform's keys cannot be read (${messageOf(error)}): check its keysUrl`);
}

/** A role at the institution says nothing about this course: a professor may sit in on a colleague's. */
function chooseRole(roles: string[]): CourseRole {
  if (roles.some((role) => INSTRUCTOR.test(role))) return 'lecturer';
  if (roles.some((role) => MEMBER.test(role))) return 'student';
  throw new HttpError(403, 'the platform does not list you as a member of this course');
}

function readMessage(payload: JWTPayload): z.infer<typeof messageSchema> {
  const claims = Object.keys(messageSchema.shape).map((name) => [name, payload[name === 'sub' ? name : CLAIM + name]]);
  const { data, error } = messageSchema.safeParse(Object.fromEntries(claims));
  if (error) throw wrongClaim(error.issues[0].path[0]);
  return data;
}

/** Gives the check for one platform's tokens. It keeps the keys, and fetches them again when they change. */
export function createLaunchCheck({ issuer, clientId, deployments, keysUrl }: Platform) {
  const keys = createRemoteJWKSet(new URL(keysUrl));

  return async (token: string, expected: Expected): Promise<Launch> => {
    const { payload } = await jwtVerify(token, keys, {
      algorithms: ['RS256'],
      issuer,
      audience: clientId,
      requiredClaims: ['exp'],
      maxTokenAge: MAX_AGE_SECONDS,
      clockTolerance: CLOCK_SECONDS,
    }).catch((error) => {
      throw refusalFor(error);
    });
    // No other audience is trusted.
    if ([payload.aud].flat().some((audience) => audience !== clientId)) throw wrongClaim('aud');
    if (payload.azp !== undefined && payload.azp !== clientId) throw wrongClaim('azp');
    if (payload.nonce !== expected.nonce) throw wrongClaim('nonce');

    const { deployment_id: deployment, context, roles, sub } = readMessage(payload);
    if (!deployments.includes(deployment)) {
      throw new HttpError(401, `the deployment ${deployment} is not in the collector's settings`);
    }
    if (deployment !== (expected.deployment || deployment)) throw wrongClaim('deployment_id');
    const title = [...(context.title || context.label || context.id)].slice(0, MAX_TITLE_LETTERS).join('');
    return {
      course: { issuer, clientId, deployment, context: context.id, title },
      role: chooseRole(roles),
      subject: sub,
    };
  };
}
