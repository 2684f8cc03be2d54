import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { text } from 'node:stream/consumers';
import { ZodError } from 'zod';
import { codeOf, InputError, type Log, messageOf, packagePath } from '../../common/index.js';
import type { Door } from './door.js';

// Plain node:http, since a device is not to load the collector's web server for a page that is open once a term.

/** `id` is the number in the path, and `input` the JSON body or the query. A Buffer is a JPEG, and all else JSON. */
export type Route = (request: { id: number; input: unknown }) => unknown;

const COOKIE = 'tafelbild-aiming';
const MAX_BODY_BYTES = 8192;
const MAX_CONNECTIONS = 64;

const FILES = new Map([
  ['/', { name: 'index.html', type: 'text/html; charset=utf-8' }],
  ['/main.js', { name: 'main.js', type: 'text/javascript' }],
  ['/main.css', { name: 'main.css', type: 'text/css' }],
]);

const HEADERS = {
  'content-security-policy':
    "default-src 'self'; img-src 'self' blob: data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  // No picture of the audience stays in the phone's cache.
  'cache-control': 'no-store',
};

const REFUSAL = 'This page opens only with a fresh link. Hold the button for 5 seconds, or run "tafelbild room".\n';

interface ServerOptions {
  door: Door;
  /** By method and path, as in `GET /api/shapes/:id/view.jpg`. */
  routes: Record<string, Route>;
  host: string;
  port: number;
  log: Log;
}

function isLetIn(door: Door, request: IncomingMessage, response: ServerResponse, url: URL): boolean {
  const cookies = request.headers.cookie?.split(/; */) ?? [];
  if (cookies.some((cookie) => cookie.startsWith(`${COOKIE}=`) && door.knows(cookie.slice(COOKIE.length + 1)))) {
    return true;
  }
  const pass = request.method === 'GET' && url.pathname === '/' && door.admit(url.searchParams.get('token') ?? '');
  if (pass) response.setHeader('set-cookie', `${COOKIE}=${pass}; Path=/; HttpOnly; SameSite=Lax`);
  return Boolean(pass);
}

async function readInput(request: IncomingMessage, url: URL): Promise<unknown> {
  if (request.method === 'GET') return Object.fromEntries(url.searchParams);
  // Another site's page cannot send this type without asking first, and is never told yes.
  const { 'content-type': type, 'content-length': length } = request.headers;
  if (!type?.startsWith('application/json') || !(Number(length) <= MAX_BODY_BYTES)) {
    throw new InputError(`Send JSON of at most ${MAX_BODY_BYTES} bytes`);
  }
  return JSON.parse(await text(request));
}

async function answer({ door, routes, log }: ServerOptions, request: IncomingMessage, response: ServerResponse) {
  const send = (status: number, type: string, body: string | Buffer): void =>
    void response.writeHead(status, { ...HEADERS, 'content-type': type }).end(body);
  const sendJson = (status: number, body: unknown): void => send(status, 'application/json', JSON.stringify(body));
  try {
    const url = new URL(`http://device${request.url?.startsWith('/') ? request.url : '/'}`);
    if (!isLetIn(door, request, response, url)) return send(401, 'text/plain; charset=utf-8', REFUSAL);
    const file = request.method === 'GET' && FILES.get(url.pathname);
    if (file) return send(200, file.type, await readFile(packagePath('dist/assets/aiming', file.name)));

    const key = `${request.method} ${url.pathname.replace(/\/\d+(?=\/|$)/, '/:id')}`;
    if (!Object.hasOwn(routes, key)) return sendJson(404, { error: 'There is nothing at this address' });
    if (door.is !== 'open' && key !== 'GET /api/state') return sendJson(403, { error: 'Press the button first' });
    const result = await routes[key]({ id: Number(/\d+/.exec(url.pathname)), input: await readInput(request, url) });
    if (Buffer.isBuffer(result)) send(200, 'image/jpeg', result);
    else sendJson(200, result ?? {});
  } catch (error) {
    const isBadInput = [InputError, ZodError, SyntaxError].some((kind) => error instanceof kind);
    if (!isBadInput) log.error({ err: error }, 'the aiming page cannot answer');
    sendJson(isBadInput ? 400 : 500, { error: error instanceof ZodError ? error.issues[0].message : messageOf(error) });
  }
}

export async function listen(options: ServerOptions): Promise<Server> {
  const { host, port } = options;
  const server = createServer((request, response) => void answer(options, request, response));
  server.maxConnections = MAX_CONNECTIONS;
  try {
    await once(server.listen(port, host), 'listening');
    return server;
  } catch (error) {
    const fix = 'choose another with --port, or check aiming.host and aiming.port in the config';
    throw new InputError(`The aiming page cannot listen on port ${port} of ${host} (${codeOf(error)}): ${fix}`);
  }
}

/** Where a phone may reach the server. Ethernet comes first, since the Wi-Fi is often a 360 camera's own. */
export function listOrigins(server: Server): string[] {
  const { address, port } = server.address() as AddressInfo;
  const rank = (name: string): number => ['w', 'e'].indexOf(name[0]);
  const outer = Object.entries(networkInterfaces())
    .sort(([a], [b]) => rank(b) - rank(a))
    .flatMap(([, addresses = []]) => addresses.filter(({ family, internal }) => family === 'IPv4' && !internal))
    .map((each) => each.address);
  const hosts = !['0.0.0.0', '::'].includes(address) ? [address] : outer.length > 0 ? outer : ['127.0.0.1'];
  return hosts.map((host) => `http://${isIPv6(host) ? `[${host}]` : host}:${port}`);
}
