import { once } from 'node:events';
import { chmodSync, closeSync, openSync, rmSync } from 'node:fs';
import { createServer, type IncomingMessage, request, type ServerResponse } from 'node:http';
import { createInterface } from 'node:readline';
import { json, text } from 'node:stream/consumers';
import { codeOf, InputError, messageOf } from '../common/index.js';
import type { DeviceCommand } from '../sync/index.js';
import type { Status } from './status.js';

const SOCKET = 'daemon.sock';
const AIMING_PATH = '/aiming';
const MAX_COMMAND_BYTES = 8192;
/** Longer than the daemon lets a `stop` wait for the last pages. */
const ANSWER_MS = 60_000;

/** An aiming page, in whichever process it runs. */
export interface OpenPage {
  links: string[];
  /** Resolves with the reason. */
  closed: Promise<string>;
  close(reason: string): unknown;
}

interface Controls {
  answer(command: unknown): Promise<Status>;
  openAimingPage(options: unknown): Promise<OpenPage>;
}

export class NoDaemon extends Error {}

/** A socket's path holds only 107 bytes, so on Linux it is named through its folder's descriptor. */
function socketIn(data: string): { path: string; close(): void } {
  const folder = openSync(data, 'r');
  const place = process.platform === 'linux' ? `/proc/self/fd/${folder}` : data;
  return { path: `${place}/${SOCKET}`, close: () => closeSync(folder) };
}

/** Two lines: the links, and in the end the reason. The page lasts no longer than the caller, however that ends. */
async function holdOpen(page: OpenPage, response: ServerResponse): Promise<void> {
  const close = (): unknown => page.close('"tafelbild room" has ended');
  if (response.destroyed) close();
  response.on('close', close).write(`${JSON.stringify(page.links)}\n`);
  response.end(`${await page.closed}\n`);
}

/** HTTP over a UNIX socket in the data folder, which the caller has locked. The body is a command as for MQTT. */
export async function serveControl(data: string, controls: Controls): Promise<{ close(): Promise<void> }> {
  const server = createServer(async (incoming, response) => {
    try {
      if (incoming.method === 'POST' && !(Number(incoming.headers['content-length']) <= MAX_COMMAND_BYTES)) {
        throw new Error(`A command has at most ${MAX_COMMAND_BYTES} bytes: shorten it`);
      }
      const body = incoming.method === 'POST' ? await json(incoming) : { command: 'status' };
      if (incoming.url === AIMING_PATH) await holdOpen(await controls.openAimingPage(body), response);
      else response.end(JSON.stringify(await controls.answer(body)));
    } catch (error) {
      response.writeHead(409).end(messageOf(error));
    }
  });
  const socket = socketIn(data);
  rmSync(socket.path, { force: true });
  await once(server.listen(socket.path), 'listening');
  chmodSync(socket.path, 0o660);
  return {
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
      socket.close();
    },
  };
}

/** `read` gets the answer, and has as long as the daemon to give it. */
async function ask<Answer>(
  data: string,
  { path, body }: { path: string; body: object },
  read: (response: IncomingMessage) => Promise<Answer>,
): Promise<Answer> {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), ANSWER_MS);
  let socket: ReturnType<typeof socketIn> | undefined;
  try {
    socket = socketIn(data);
    const outgoing = request({ socketPath: socket.path, path, method: 'POST', agent: false, signal: limit.signal });
    const [response] = await once(outgoing.end(JSON.stringify(body)), 'response');
    if (response.statusCode !== 200) throw new InputError(await text(response));
    return await read(response);
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined) throw error;
    if (code === 'EACCES') throw new Error(`${data} belongs to another user: use sudo, or join its group`);
    if (code === 'ABORT_ERR') throw new Error(`The daemon on ${data} does not answer: restart it`);
    throw new NoDaemon(`No daemon is running on ${data}: start it, or name its folder with --data`);
  } finally {
    clearTimeout(timer);
    socket?.close();
  }
}

/** Has the daemon of a data folder carry out a command, and gives the status after it. */
export const tellDaemon = (data: string, command: DeviceCommand): Promise<Status> =>
  ask(data, { path: '/', body: command }, (response) => json(response) as Promise<Status>);

/** Has the daemon open its aiming page. No other way in leads here: least of all MQTT. */
export const openAimingPage = (data: string, port?: number): Promise<OpenPage> =>
  ask(data, { path: AIMING_PATH, body: { port } }, async (response) => {
    const lines = createInterface(response)[Symbol.asyncIterator]();
    const links: string[] = JSON.parse((await lines.next()).value);
    let reason = 'the daemon has ended';
    const close = (own: string): void => {
      reason = own;
      response.destroy(new Error(own));
    };
    const closed = lines.next().then(
      ({ value }) => value ?? reason,
      () => reason,
    );
    return { links, closed, close };
  });
