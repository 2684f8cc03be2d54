import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { Aedes, type Client } from 'aedes';
import { type Log, messageOf } from '../../common/index.js';
import { readTls, type TlsFiles } from '../protocol/connection.js';
import { ALL_RIGHTS, matchesAny, type Rights } from '../protocol/rights.js';
import { limitPackets } from './packet-limit.js';

export interface Login {
  username?: string;
  password?: string;
}

export interface BrokerOptions {
  host?: string;
  /** 0 takes any free port. */
  port: number;
  tls?: TlsFiles;
  /** What a login may do; nothing keeps it out. Asked again every few seconds, so that revoking takes hold. */
  rightsOf?(login: Login): Rights | undefined;
  log: Log;
}

export interface Broker {
  port: number;
  /** Opens another way in, to the same topics, and gives its port. */
  listen(options: Pick<BrokerOptions, 'host' | 'port' | 'tls'>): Promise<number>;
  close(): Promise<void>;
}

const MAX_PACKET_BYTES = 256 * 2 ** 10;
const RECHECK_MS = 2000;
/** A subscriber that reads nothing for so long is dropped, since aedes makes every publisher wait for it. */
const DRAIN_MS = 10_000;

/** The embedded broker. It keeps nothing on disk, and need not: the outboxes do. */
export async function startBroker({ rightsOf = () => ALL_RIGHTS, log, ...first }: BrokerOptions): Promise<Broker> {
  const sessions = new Map<Client, { login: Login; rights: Rights }>();
  const may = (client: Client | null, action: keyof Rights, topic: string): boolean =>
    client !== null && matchesAny(topic, sessions.get(client)?.rights[action] ?? []);

  const aedes = await Aedes.createBroker({
    drainTimeout: DRAIN_MS,
    authenticate(client, username, password, done) {
      const login = { username, password: password?.toString() };
      const rights = rightsOf(login);
      if (rights) sessions.set(client, { login, rights });
      else log.warn({ username }, 'the broker refused a login');
      done(null, rights !== undefined);
    },
    authorizePublish(client, { topic }, done) {
      // aedes does not look for wildcards in the topic of a will.
      const allowed = may(client, 'write', topic) && !/^\$|[+#]/.test(topic);
      // One packet a turn: aedes drops a retained packet as a duplicate if the next one overtakes it.
      setImmediate(done, allowed ? null : new Error(`may not publish to ${topic}`));
    },
    // As on Mosquitto, a subscription may be wider than the rights, and gets the part that is within them.
    authorizeForward: (client, packet) => (may(client, 'read', packet.topic) ? packet : null),
    authorizeSubscribe: (client, subscription, done) =>
      done(null, may(client, 'read', subscription.topic) ? subscription : null),
  });
  aedes.on('clientError', ({ id }, error) =>
    log.debug({ client: id, cause: error.message }, 'the broker lost a client'),
  );

  const recheck = setInterval(() => {
    try {
      for (const [client, { login }] of sessions) {
        if (client.closed) sessions.delete(client);
        else if (!rightsOf(login)) client.close();
      }
    } catch (error) {
      log.error({ cause: messageOf(error) }, 'could not check the logins');
    }
  }, RECHECK_MS);

  const sockets = new Set<Socket>();
  const closers: (() => void)[] = [];
  const listen: Broker['listen'] = async ({ host = '127.0.0.1', port, tls }) => {
    const handle = (socket: Socket): void => void aedes.handle(limitPackets(socket, MAX_PACKET_BYTES));
    const server = tls ? createTlsServer(readTls(tls), handle) : createServer(handle);
    server.on('connection', (socket: Socket) => {
      sockets.add(socket.setNoDelay(true));
      socket.on('close', () => sockets.delete(socket));
    });
    await once(server.listen(port, host), 'listening');
    closers.push(() => server.close());
    return (server.address() as AddressInfo).port;
  };
  const close = async (): Promise<void> => {
    clearInterval(recheck);
    for (const stop of closers) stop();
    await new Promise<void>((resolve) => aedes.close(resolve));
    for (const socket of sockets) socket.destroy();
  };

  try {
    return { port: await listen(first), listen, close };
  } catch (error) {
    await close();
    throw error;
  }
}
