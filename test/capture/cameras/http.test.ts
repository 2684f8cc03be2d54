import { execFile } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { HttpClient } from '../../../capture/cameras/http-client.js';
import { openCamera } from '../../../capture/index.js';
import { InputError } from '../../../common/index.js';
import { testCertificate } from '../../support/brokers.js';
import { silent } from '../../support/lectures.js';
import { lacks } from '../../support/needs.js';
import { firstOf, numberedJpeg } from '../../support/stand-in-camera.js';

const picture = Buffer.from(await numberedJpeg(1));
const [JPEG, LENGTH] = [picture.toString('latin1'), picture.length];
const stillOf = async (url: string) => (await firstOf(1, openCamera(url, { log: silent }).stills()))[0];
const download = (url: string) => new HttpClient(new URL(url)).download(url, AbortSignal.timeout(60_000));

async function listen(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Answers each request with these very bytes, a few at a time. */
function answerWith(answer: string, { hangsUp = true, requests = [] as string[] } = {}) {
  return (socket: Socket) =>
    socket
      .on('error', () => {})
      .once('data', async (request) => {
        requests.push(String(request));
        const step = Math.max(7, answer.length >> 7);
        for (let at = 0; at < answer.length; at += step) {
          socket.setNoDelay().write(answer.slice(at, at + step), 'latin1');
          await new Promise(setImmediate);
        }
        if (hangsUp) socket.end();
      });
}
const cameraSaying = async (...answer: Parameters<typeof answerWith>) =>
  `http://${await listen(createServer(answerWith(...answer)))}/`;

const withHeader = (lines: string) => `HTTP/1.1 200 OK\r\n${lines}\r\nContent-Length: ${LENGTH}\r\n\r\n${JPEG}`;
const chunked = (end: string, suffix = '') =>
  `Transfer-Encoding: chunked${end}${end}${LENGTH.toString(16)}${suffix}${end}${JPEG}${end}0${end}${end}`;

test.each(
  Object.entries({
    'lines that end in LF alone': `HTTP/1.1 200 OK\nContent-Length: ${LENGTH}\n\n${JPEG}`,
    'both kinds of line end': `HTTP/1.0 200 OK\r\nServer: cam\n\r\n${JPEG}`,
    'no reason and no header': `HTTP/1.0 200\r\n\r\n${JPEG}`,
    'its length twice': withHeader(`content-length:${LENGTH}  `),
    'spaces in the name of a header': withHeader('Last Modified : today'),
    'a folded header': withHeader('Server: cam\r\n  version 2'),
    'control characters in a header': withHeader('Server: cam\x01\x7f\xe4'),
    'a very long header': withHeader(`Cookie: ${'x'.repeat(40_000)}`),
    'more than it has announced': `${withHeader('Connection: close')}\r\n\r\nOK`,
    'an interim answer first': `HTTP/1.1 100 Continue\r\n\r\n${withHeader('Server: cam')}`,
    'chunks with LF alone': `HTTP/1.1 200 OK\n${chunked('\n')}`,
    'chunks, with spaces and a length beside them': `HTTP/1.1 200 OK\r\nContent-Length: ${LENGTH}\r\n${chunked('\r\n', '  ')}`,
  }),
)('takes a picture with %s, as curl does', async (_, answer) => {
  const url = await cameraSaying(answer);
  expect(await download(url)).toEqual(picture);
  if (lacks('curl')) return;
  const { stdout } = await promisify(execFile)('curl', ['-sS', '--noproxy', '*', url], { encoding: 'buffer' });
  expect(stdout).toEqual(picture);
});

test.each([
  ['broke off the connection', withHeader('Server: cam').slice(0, -9)],
  ['does not answer in HTTP', 'RTSP/1.0 400 Bad Request\r\n\r\n'],
  ['does not answer in HTTP', withHeader(`Cookie: ${'x'.repeat(400_000)}`)],
  ['use its snapshot, MJPEG or RTSP address', 'HTTP/1.1 200 OK\r\nContent-Type: video/mp4\r\n\r\n'],
  ['without a whole JPEG', `HTTP/1.1 200 OK\r\nContent-Type: multipart/x-mixed-replace\r\n\r\n${JPEG.slice(0, -9)}`],
])('says of a camera that it %s', async (cause, answer) => {
  await expect(download(await cameraSaying(answer))).rejects.toThrow(cause);
});

const THUMBNAIL = '\xff\xe1\x00\x08\xff\xd8\xff\xdb\xff\xd9';

test.each([
  ['with lengths', 'multipart/x-mixed-replace; boundary=b', `--b\r\nContent-Length: ${LENGTH}\r\n\r\n`, JPEG],
  ['with a wrong boundary and length', 'multipart/x-mixed-replace;boundary=--a', '--b\nContent-Length: 9\n\n', JPEG],
  ['of bare frames that hold thumbnails', 'video/x-motion-jpeg', '', `\xff\xd8${THUMBNAIL}${JPEG.slice(2)}`],
])('takes a still from an MJPEG stream %s', async (_, type, head, frame) => {
  const stream = `HTTP/1.0 200 OK\r\nContent-Type: ${type}\r\n\r\n${(head + frame).repeat(2)}`;
  const { bytes } = await stillOf(await cameraSaying(stream, { hangsUp: false }));
  expect(bytes).toEqual(Buffer.from(frame, 'latin1'));
});

test.skipIf(lacks('openssl'))(
  'names the pin of a self-signed certificate, and talks only to the pinned one',
  async () => {
    const files = testCertificate();
    const [cert, key, requests] = [readFileSync(files.cert), readFileSync(files.key), []];
    const url = `https://${await listen(createTlsServer({ cert, key }, answerWith(withHeader('A: b'), { requests })))}/`;

    const fault = await stillOf(url).catch(String);
    const [pin] = /#sha256=\w+/.exec(`${fault}`) ?? [];
    expect(fault).toContain('has a self-signed certificate');
    await expect(download(`${url}#sha256=${'0'.repeat(64)}`)).rejects.toThrow(/another certificate than the pinned/);
    expect(requests).toEqual([]);

    expect((await stillOf(url + pin)).bytes).toEqual(picture);
    expect(await download(`${url}#SHA256=${new X509Certificate(cert).fingerprint256}`)).toEqual(picture);
  },
);

test.each(['https://127.0.0.1:1/#sha256=AB:CD', `http://127.0.0.1:1/#sha256=${'0'.repeat(64)}`])(
  'refuses the pin in %s as bad input',
  (url) => {
    expect(() => openCamera(url, { log: silent })).toThrow(InputError);
  },
);
