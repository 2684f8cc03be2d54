import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectSecurely, type TLSSocket } from 'node:tls';
import { InputError } from '../../common/index.js';

/** Of `https://camera/still.jpg#sha256=AB:CD:…`, the fingerprint as plain hex digits. */
export function readPin({ protocol, hash }: URL): string | undefined {
  const [, written] = /^#sha-?256\b.?(.*)$/i.exec(hash) ?? [];
  if (written === undefined) return undefined;
  if (protocol !== 'https:') throw new InputError("The camera's URL pins a certificate, so it must begin with https:");
  const pin = written.replace(/:|%20/g, '').toLowerCase();
  if (/^[0-9a-f]{64}$/.test(pin)) return pin;
  throw new InputError("The camera's URL has no whole fingerprint after #sha256=: give all 64 hex digits");
}

function findDistrust(socket: TLSSocket, pin: string | undefined): string | undefined {
  const shown = socket.getPeerCertificate().fingerprint256?.replaceAll(':', '').toLowerCase();
  if (pin === undefined ? socket.authorized : shown === pin) return undefined;
  if (pin)
    return `has another certificate than the pinned one: if you have changed it, end its URL in #sha256=${shown}`;
  const reason = String(socket.authorizationError);
  const kind = reason.includes('SELF_SIGNED') ? 'a self-signed certificate' : `an untrusted certificate (${reason})`;
  return `has ${kind}: if it is your camera's, pin it by adding #sha256=${shown} to its URL`;
}

/** Resolves only once the camera is trusted, so that no login is sent to another. The signal ends the socket. */
export async function connectTo(url: URL, pin: string | undefined, signal: AbortSignal): Promise<Socket> {
  signal.throwIfAborted();
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const isSecure = url.protocol === 'https:';
  const port = Number(url.port || (isSecure ? 443 : 80));
  const servername = isIP(host) ? undefined : host;
  const secure = isSecure ? connectSecurely({ host, port, servername, rejectUnauthorized: false }) : undefined;
  const socket = secure ?? connect({ host, port });
  const abort = (): void => void socket.destroy(new Error('does not answer in time: check its connection'));
  signal.addEventListener('abort', abort);
  // Whoever reads the socket is told of its error, also of one from before.
  socket.on('error', () => undefined).on('close', () => signal.removeEventListener('abort', abort));
  await once(socket, secure ? 'secureConnect' : 'connect');
  const distrust = secure && findDistrust(secure, pin);
  if (!distrust) return socket;
  socket.destroy();
  throw new Error(distrust);
}
