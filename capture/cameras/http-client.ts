import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { codeOf } from '../../common/index.js';
import { credentialsOf } from './address.js';
import { type Signer, signerFor } from './authorization.js';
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
  body: Buffer;
}

/** Talks to one camera and to no other host, whatever address that camera gives in its answers. */
export class HttpClient {
  readonly #url: URL;
  #sign: Signer | undefined;

  constructor(url: URL) {
    this.#url = url;
  }

  /** A GET, or with `json` a POST. */
  async send(target: string, { json, signal }: { json?: object; signal: AbortSignal }): Promise<Answer> {
    try {
      const response = await this.#negotiate(target, json, signal);
      return { status: response.statusCode ?? 0, body: await readBody(response) };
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

  async #negotiate(firstTarget: string, json: object | undefined, signal: AbortSignal): Promise<IncomingMessage> {
    let target = firstTarget;
    let hasAnsweredChallenge = false;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const response = await this.#request(target, json, signal);
      const { statusCode = 0, headers, headersDistinct } = response;
      const redirect = statusCode >= 300 && statusCode < 400 ? headers.location : undefined;
      if (statusCode !== 401 && redirect === undefined) return response;
      response.destroy();
      if (redirect !== undefined) {
        target = redirect;
      } else if (hasAnsweredChallenge || this.#url.username === '') {
        throw new Error('refuses the login: check the user and password in its URL');
      } else {
        this.#sign = signerFor(headersDistinct['www-authenticate'] ?? [], credentialsOf(this.#url));
        hasAnsweredChallenge = true;
      }
    }
    throw new Error('redirects in a circle: use the address that it redirects to');
  }

  async #request(target: string, json: object | undefined, signal: AbortSignal): Promise<IncomingMessage> {
    const { pathname, search } = new URL(target, this.#url.origin);
    const path = pathname + search;
    const method = json ? 'POST' : 'GET';
    const headers = {
      'X-XSRF-Protected': '1',
      ...(json && { 'Content-Type': 'application/json;charset=utf-8', Accept: 'application/json' }),
      ...(this.#sign && { Authorization: this.#sign(method, path) }),
    };
    const send = this.#url.protocol === 'https:' ? httpsRequest : httpRequest;
    // A connection each: cameras drop idle ones without a word.
    const request = send(this.#url.origin, { method, path, headers, signal, agent: false });
    request.end(json && JSON.stringify(json));
    const [response] = await once(request, 'response');
    request.on('error', (error) => response.destroy(error));
    return response;
  }
}

async function readBody(response: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  if (response.headers['content-type']?.startsWith('multipart/')) {
    response.destroy();
    throw new Error('sends a video stream: use its snapshot URL');
  }
  for await (const chunk of response) {
    length += chunk.length;
    if (length > MAX_STILL_BYTES) throw new Error('sends more than any picture holds: check its URL');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
