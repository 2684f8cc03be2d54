import type { AddressInfo } from 'node:net';
import { codeOf, InputError, type Log, lockFolder, messageOf } from '../common/index.js';
import { type ConnectionOptions, loadBroker, Receiver } from '../sync/index.js';
import { isLoopback, localAddress, publicAddress, withoutLogin } from './addresses.js';
import { type CollectorConfig, type CollectorSettings, completeConfig } from './config.js';
import type { Context } from './context.js';
import { Sandbox } from './sandbox/sandbox.js';
import { storedAdminToken } from './server/access/admin-token.js';
import { Authenticator } from './server/access/authenticator.js';
import { createLoginCheck, usernameOf } from './server/access/broker-rights.js';
import { Credentials, newSecret } from './server/access/credentials.js';
import { DATABASE_FILE, Store } from './store/index.js';

export interface CollectorOptions {
  data: string;
  /** These three override the config. With neither, any free port is taken. */
  port?: number;
  mqttPort?: number;
  broker?: string;
  config?: CollectorSettings;
  /** Where that came from, so that scripts cannot read it. */
  configFile?: string;
  /** The admin token. Without it one is made and stored. */
  token?: string;
  log: Log;
}

/** Broker, receiver and store: the way in for scenes, and all that `run` needs of a collector. */
export interface Intake {
  /** Without credentials. */
  brokerUrl: string;
  store: Store;
  close(): Promise<void>;
}

export interface Collector extends Intake, Pick<Context, 'credentials' | 'receiver'> {
  url: string;
  /** The admin token. */
  token: string;
}

type Closer = () => unknown;

/** Codes of errors that the technician can mend. */
const WRONG_SETUP = /^(EADDR|ENOTFOUND|EAI_|EACCES|ENOTDIR|EEXIST|EROFS|ERR_OSSL|SQLITE_CANTOPEN)/;
const DAMAGE = /^SQLITE_(NOTADB|CORRUPT)/;

/** Starts things in order, and stops them in reverse: when asked to, or when one of them fails to start. */
async function starting<Running>(start: (onClose: (closer: Closer) => void) => Promise<Running>) {
  const closers: Closer[] = [];
  const close = async (): Promise<void> => {
    for (const closer of closers.splice(0).reverse()) await closer();
  };
  try {
    return { ...(await start((closer) => closers.push(closer))), close };
  } catch (error) {
    await close();
    if (DAMAGE.test(codeOf(error) ?? '')) {
      throw new InputError(`${DATABASE_FILE} is damaged (${messageOf(error)}): run "tafelbild restore" from a backup`);
    }
    if (!WRONG_SETUP.test(codeOf(error) ?? '')) throw error;
    throw new InputError(
      `the collector cannot start (${messageOf(error)}): check its data folder, hosts, ports and certificates`,
    );
  }
}

async function reachBroker(
  { broker, mqttPort, log }: CollectorOptions,
  known: Pick<Context, 'config' | 'store' | 'credentials' | 'auth'>,
  onClose: (closer: Closer) => void,
): Promise<{ brokerAccess: ConnectionOptions; brokerUrl: string; isEmbedded: boolean }> {
  const { config, credentials } = known;
  const outside = broker ?? (mqttPort === undefined ? config.broker?.url : undefined);
  if (outside !== undefined) {
    const brokerUrl = credentials.remember('broker-url', withoutLogin(outside));
    return { brokerAccess: { broker: outside, tls: config.broker?.tls, log }, brokerUrl, isEmbedded: false };
  }

  const { host, tls } = config.mqtt;
  const ownPassword = newSecret();
  const rightsOf = createLoginCheck({ ...known, ownPassword, isLocal: isLoopback(host) });
  const { startBroker } = await loadBroker();
  const embedded = await startBroker({ host, port: mqttPort ?? config.mqtt.port ?? 0, tls, rightsOf, log });
  onClose(embedded.close);
  const scheme = tls ? 'mqtts' : 'mqtt';
  credentials.remember('broker-url', `${scheme}://${publicAddress(host, embedded.port, config.web.url)}`);
  // The certificate is for the name that the halls use, so the collector takes a plain way in on loopback.
  const own = tls ? `127.0.0.1:${await embedded.listen({ port: 0 })}` : localAddress(host, embedded.port);
  return {
    brokerAccess: { broker: `mqtt://collector:${ownPassword}@${own}`, log },
    brokerUrl: `${scheme}://${localAddress(host, embedded.port)}`,
    isEmbedded: true,
  };
}

async function openIntake(options: CollectorOptions, token: string, onClose: (closer: Closer) => void) {
  const { data, log } = options;
  const config: CollectorConfig = completeConfig(options.config);
  onClose(lockFolder(data, 'collector').release);
  const store = new Store(data, { log, holdNewCourses: config.holdNewCourses });
  onClose(() => store.close());
  const credentials = new Credentials(store);
  const known = { config, store, credentials, auth: new Authenticator(credentials, token), log };
  const { brokerAccess, brokerUrl, isEmbedded } = await reachBroker(options, known, onClose);
  const receiver = new Receiver({
    ...brokerAccess,
    sink: store,
    sites: config.sites,
    messagesPerMinute: config.hallMessagesPerMinute,
    admits: (hall) => !credentials.isRevoked(usernameOf(hall)),
  });
  onClose(() => receiver.close());
  if (isEmbedded) await receiver.listening;
  return { ...known, brokerAccess, brokerUrl, receiver };
}

/** Loads no web server. */
export function startIntake(options: Omit<CollectorOptions, 'port' | 'token'>): Promise<Intake> {
  return starting((onClose) => openIntake(options, newSecret(), onClose));
}

/** An outside broker may be down at the start; the collector then serves what it has and keeps trying. */
export function startCollector(options: CollectorOptions): Promise<Collector> {
  return starting(async (onClose) => {
    const token = options.token || (await storedAdminToken(options.data));
    const intake = await openIntake(options, token, onClose);
    const { web } = intake.config;
    const scheme = web.tls ? 'https' : 'http';
    const port = (): number => (app.server.address() as AddressInfo | null)?.port ?? 0;
    const publicUrl = (): string => web.url?.replace(/\/+$/, '') ?? `${scheme}://${publicAddress(web.host, port())}`;

    const { buildServer } = await import('./server/server.js');
    const sandbox = new Sandbox({ ...options, config: intake.config });
    const app = await buildServer({ ...intake, sandbox, publicUrl });
    onClose(() => app.close());
    await app.listen({ host: web.host, port: options.port ?? web.port ?? 0 });
    intake.credentials.remember('url', publicUrl());
    return { ...intake, token, url: `${scheme}://${localAddress(web.host, port())}` };
  });
}
