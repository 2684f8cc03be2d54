import type { FastifyInstance } from 'fastify';
import type { Registry } from 'prom-client';
import type { Log } from '../common/index.js';
import type { ConnectionOptions, Receiver } from '../sync/index.js';
import type { CollectorConfig } from './config.js';
import type { Sandbox } from './sandbox/sandbox.js';
import type { Authenticator } from './server/access/authenticator.js';
import type { Credentials } from './server/access/credentials.js';
import type { Sessions } from './server/access/sessions.js';
import type { Store, Viewer } from './store/index.js';

declare module 'fastify' {
  interface FastifyRequest {
    viewer: Viewer;
  }
  interface FastifyContextConfig {
    /** The least role that may use the route. Unless it says `nobody`, a route needs at least a student. */
    role?: Viewer['role'];
    /** Takes `?token=`, for readers that can send neither a header nor a cookie. */
    tokenInQuery?: boolean;
    /** Takes forms that another site sends, and must itself see who they are from. */
    fromOtherSites?: boolean;
  }
}

/** What the parts of a running collector are handed. */
export interface Context {
  store: Store;
  config: CollectorConfig;
  credentials: Credentials;
  auth: Authenticator;
  sessions: Sessions;
  sandbox: Sandbox;
  /** The way to the halls: `command` and `sendModel`. */
  receiver: Receiver;
  /** For a part that needs a connection of its own. */
  brokerAccess: ConnectionOptions;
  /** Where others reach the web page, without a slash at the end. Known once the server listens. */
  publicUrl(): string;
  /** What `/metrics` shows. Anyone may read it, so it holds totals and no names. */
  metrics: Registry;
  log: Log;
}

/** A part adds its routes to a Fastify scope of its own, and stops its work in the `onClose` hook. */
export type Part = (app: FastifyInstance, context: Context) => void | Promise<void>;
