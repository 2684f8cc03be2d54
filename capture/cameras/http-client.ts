import { buffer } from 'node:stream/consumers';
import { codeOf } from '../../common/index.js';
import { credentialsOf } from './address.js';
import { type Signer, signerFor } from './authorization.js';
import { connectTo, readPin } from './connection.js';
import { type HttpResponse, readResponse } from './http-response.js';
import { readFirstFrame } from './mjpeg.js';
import { MAX_STILL_BYTES } from './shutter.js';

const MAX_ROUNDS = 5;
const NETWORK_CAUSES: Record<string, string> = {
  ECONNREFUSED: 'refuses the connection: check that it is on, and its address',
  ECONNRESET: 'broke off the connection',
  EHOSTUNREACH: 'cannot be reached: check that it is on, and the network',
  ENETUNREACH: 'cannot be reached: check the network',
  ENOTFOUND: 'has a name that is not known here: check its address',
};

export interface Answer {
  status: number;
  /** Of a stream, its first picture. */
  body: Buffer;
}

/** Talks to one camera and to no other host, whatever address that camera gives in its answers. */
export class HttpClient {
  readonly #url: URL;
  readonly #pin: string | undefined;
  #sign: Signer | undefined;

  constructor(url: URL) {
    this.#url = url;
    this.#pin = readPin(url);
  }

  /** A GET, or with `json` a POST. */
  async send(target: string, { json, signal }: { json?: object; signal: AbortSignal }): Promise<Answer> {
    try {
      return await this.#negotiate(target, json, signal);
    } catch (error) {
      const cause = NETWORK_CAUSES[codeOf(error) ?? ''];
      throw cause ? new Error(cause) : error;
    }
  }

  async download(target: string, signal: AbortSignal): Promise<Buffer> {
    const { status, body } = await this.send(target, { signal });
    if (status !== 200) throw new Error(`answers HTTP ${status} instead of a picture`);
    return body;
  }

  async #negotiate(firstTarget: string, json: object | undefined, signal: AbortSignal): Promise<Answer> {
    let target = firstTarget;
    let hasAnsweredChallenge = false;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      // A connection each: cameras drop idle ones without a word.
      const socket = await connectTo(this.#url, this.#pin, signal);
      try {
        socket.write(this.#formatRequest(target, json));
        const response = await readResponse(socket);
        const { status, header } = response;
        const [redirect] = status >= 300 && status < 400 ? header('location') : [];
        if (redirect !== undefined) {
          target = redirect;
        } else if (status !== 401) {
          return { status, body: await readBody(response) };
        } else if (hasAnsweredChallenge || this.#url.username === '') {
          throw new Error('refuses the login: check the user and password in its URL');
        } else {
          this.#sign = signerFor(header('www-authenticate'), credentialsOf(this.#url));
          hasAnsweredChallenge = true;
        }
      } finally {
        socket.destroy();
      }
    }
    throw new Error('redirects in a circle: use the address that it redirects to');
  }

  #formatRequest(target: string, json: object | undefined): string {
    const { pathname, search } = new URL(target, this.#url.origin);
    const path = pathname + search;
    const [method, body] = json ? ['POST', JSON.stringify(json)] : ['GET', ''];
    const headers = {
      Host: this.#url.host,
      Connection: 'close',
      'User-Agent': 'Tafelbild',
      Accept: json ? 'application/json' : '*/*',
      'X-XSRF-Protected': '1',
      ...(json && { 'Content-Type': 'application/json;charset=utf-8', 'Content-Length': Buffer.byteLength(body) }),
      ...(this.#sign && { Authorization: this.#sign(method, path) }),
    };
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`.replace(/\p{Cc}/gu, ''));
    return [`${method} ${path} HTTP/1.1`, ...lines, '', body].join('\r\n');
  }
}

async function* limit(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let length = 0;
  for await (const chunk of body) {
    length += chunk.length;
    if (length > MAX_STILL_BYTES) throw new Error('sends more than any picture holds: check its URL');
    yield chunk;
  }
}

function readBody({ header, body }: HttpResponse): Promise<Buffer> {
  const [type = ''] = header('content-type');
  if (/^multipart\/|m(otion)?-?jpe?g/i.test(type)) return readFirstFrame(limit(body));
  if (/^video\//i.test(type)) throw new Error('sends a video: use its snapshot, MJPEG or RTSP address');
  return buffer(limit(body));
}
