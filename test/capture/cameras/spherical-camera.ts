import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { numberedJpeg, serve } from '../../support/stand-in-camera.js';

const md5 = (...parts: string[]) => createHash('md5').update(parts.join(':')).digest('hex');
const KNOWN_OPTIONS = {
  'Theta S': ['captureMode', 'sleepDelay', 'offDelay', '_shutterVolume', 'clientVersion', 'iso', 'fileFormat'],
  'Theta Z1': ['captureMode', 'offDelay', '_shutterVolume', 'exposureDelay', '_imageStitching', '_topBottomCorrection'],
  'Insta360 X3': ['captureMode', '_MuteEnable', 'photoStitching', 'hdr'],
};

/** Stands in for an Open Spherical Camera, by its maker's specification. The card holds one picture of its owner's. */
export async function sphericalCamera(model: keyof typeof KNOWN_OPTIONS) {
  const isTheta = model.startsWith('Theta');
  const camera = {
    host: '',
    card: new Map<string, Uint8Array>([['/DCIM/holiday.jpg', await numberedJpeg(999)]]),
    cardState: 'pass',
    options: { captureMode: 'video', clientVersion: model === 'Theta S' ? 1 : 2 } as Record<string, unknown>,
    busyAnswers: 0,
    cameraError: [] as string[],
    /** What it says of its first picture for ever, in place of the file. */
    firstPictureAnswer: undefined as { status: number; body: string } | undefined,
    /** The options at each picture. */
    takenWith: [] as Record<string, unknown>[],
    canDelete: true,
    taken: 0,
  };
  const seen = new Set<string>();
  const underWay = new Map<string, string[]>();
  // As the real ones do, it names its files by the address of its own access point.
  const urlOf = (path: string) => `http://127.0.0.1:1${path}`;
  const error = (code: string) => ({
    ...(isTheta && { state: 'error' }),
    error: { code: isTheta ? code : `${code} ` },
  });
  const done = (results = {}) => ({ state: 'done', results });

  function isSigned({ method = '', url = '', headers }: IncomingMessage) {
    const field = (name: string) => new RegExp(`\\b${name}="?([^",]+)`).exec(headers.authorization ?? '')?.[1] ?? '';
    const nonce = `nonce-${camera.taken}`;
    const secret = md5('THETAYL001', 'RICOH THETA', 'p@ss/word');
    return field('response') === md5(secret, nonce, field('nc'), field('cnonce'), 'auth', md5(method, url));
  }

  async function takePicture() {
    const isReady = seen.has('/osc/info') && seen.has('/osc/state') && underWay.size === 0;
    if (!isReady || camera.options.captureMode !== 'image') return error('disabledCommand');
    if (camera.cameraError.includes('NO_MEMORY')) return error('disabledCommand');
    const id = String(++camera.taken);
    camera.takenWith.push({ ...camera.options });
    if (id === '1' && camera.firstPictureAnswer) return { state: 'inProgress', id };
    const paths = (camera.options.hdr === 'hdr' ? [0, 1, 2] : [0]).map((step) => `/DCIM/IMG_${id}_${step}.jpg`);
    if (Object(camera.options.fileFormat).type === 'raw+') paths.push(`/DCIM/IMG_${id}.dng`);
    for (const path of paths) camera.card.set(path, await numberedJpeg(camera.taken));
    underWay.set(id, paths);
    return { state: 'inProgress', id };
  }

  function execute({ name, parameters = {} as Record<string, never> }) {
    if (name === 'camera.startSession' && isTheta) return done({ sessionId: 'SID_0001' });
    if (camera.options.clientVersion === 1 && parameters.sessionId !== 'SID_0001') return error('missingParameter');
    if (name === 'camera.takePicture') return takePicture();
    if (name === 'camera.setOptions') {
      const isKnown = Object.keys(parameters.options).every((option) => KNOWN_OPTIONS[model].includes(option));
      if (isKnown) Object.assign(camera.options, parameters.options);
      return isKnown ? done() : error('invalidParameterName');
    }
    if (name !== 'camera.delete' || !camera.canDelete) return error('unknownCommand');
    const urls: string[] = parameters.fileUrls;
    if (urls.includes('all') || urls.includes('image')) camera.card.clear();
    return urls.every((url) => camera.card.delete(new URL(url).pathname)) ? done() : error('invalidParameterValue');
  }

  function status({ id }) {
    const urls = underWay.get(id)?.map(urlOf);
    underWay.delete(id);
    return urls
      ? done({ fileUrl: urls[0], ...(isTheta ? { _dngFileUrl: urls[1] } : { _fileGroup: urls }) })
      : error('invalidParameterValue');
  }

  const routes = {
    'GET /osc/info': () => ({ model, apiLevel: isTheta ? [1, 2] : [2] }),
    'POST /osc/state': () => ({
      state: isTheta
        ? { _apiVersion: camera.options.clientVersion, _cameraError: camera.cameraError }
        : { _cardState: camera.cardState },
    }),
    'POST /osc/commands/execute': execute,
    'POST /osc/commands/status': status,
  };

  camera.host = await serve(async (request, response) => {
    const { method, url = '', headers } = request;
    const challenge = `Digest qop="auth", realm="RICOH THETA", nonce="nonce-${camera.taken}"`;
    if (isTheta && !isSigned(request)) return response.writeHead(401, { 'WWW-Authenticate': challenge }).end();
    if (!isTheta && headers['x-xsrf-protected'] !== '1') return response.writeHead(403).end();
    if (method === 'POST' && !headers['content-length']) return response.writeHead(411).end();
    if (camera.busyAnswers-- > 0) return response.writeHead(503).end();
    const route = routes[`${method} ${url}`];
    if (!route) return response.writeHead(camera.card.has(url) ? 200 : 404).end(camera.card.get(url));
    seen.add(url);
    const asked = JSON.parse((await text(request)) || '{}');
    const dead = asked.id === '1' && camera.firstPictureAnswer;
    if (dead) return response.writeHead(dead.status).end(dead.body);
    const reply = await route(asked);
    return response.writeHead(reply.error && isTheta ? 400 : 200).end(JSON.stringify(reply));
  });
  return camera;
}
