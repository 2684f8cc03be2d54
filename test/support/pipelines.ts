import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { expect } from 'vitest';
import { loadPipelines } from '../../collector/index.js';
import { testCampus } from './campus.js';
import { scratch } from './scratch.js';

const { PictureFolders, Projects } = await loadPipelines();

export function folderWith(files: Record<string, string | Buffer | object>, folder = scratch()) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }
  return folder;
}

/** 400 by 300, each with a bright screen of 160 by 100 at another place. */
export async function wallPictures(count: number) {
  const files: Record<string, Buffer> = {};
  for (let index = 0; index < count; index++) {
    const { left, top } = screenOn(index);
    const svg = `<svg width="400" height="300"><path d="M0 0h400v300H0z" fill="#443"/><path d="M${left} ${top}h160v100h-160z" fill="#eef"/></svg>`;
    files[`${index + 1}.jpg`] = await sharp(Buffer.from(svg)).jpeg().toBuffer();
  }
  return folderWith(files);
}

export const screenOn = (index: number) => ({ left: 20 + ((index * 70) % 200), top: 20 + ((index * 50) % 160) });

/** A pipeline from `[peN, peOut, body]` for each element. */
export const pipelineOf = (...elements: [number, number[] | null, object][]) => ({
  description: 'A test',
  elements: elements.map(([peN, peOut, body]) => ({ peN, peOut, ...body })),
});
export const source = { datasource: { type: 'rawFile' } };
export const script = (path: string, more = {}) => ({ script: { path, ...more } });
export const task = (type = 'sia', configuration = {}) => ({
  annoTask: { type, name: 'Check', labels: ['board', 'screen'], configuration },
});
export const loop = (peJumpId: number, maxIteration: number | null = null) => ({ loop: { peJumpId, maxIteration } });

/** A collector with the picture folder `hall`, and the project `own` made of `files`. */
export async function testPipelines({ pictures = 0, files = undefined, data = scratch(), config = {} } = {}) {
  if (pictures) await new PictureFolders(data).import(await wallPictures(pictures), 'hall');
  if (files) await new Projects(data).import(folderWith(files), 'own');
  const campus = await testCampus({ data, config });
  const send = (method: string, path: string, json?: unknown, token = campus.token) =>
    campus.ask(path, { method, json, token });
  async function call(method: string, path: string, json?: unknown) {
    const response = await send(method, path, json);
    const text = await response.text();
    if (!response.ok) throw new Error(`${response.status} ${JSON.parse(text).error}`);
    return response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text;
  }

  function runAt(id: number) {
    const url = `/api/pipelines/runs/${id}`;
    const element = async (number: number) => (await call('GET', url)).elements.find((one) => one.number === number);
    async function reaches(wanted: string) {
      let run;
      const stateNow = async () => {
        run = await call('GET', url);
        return run.state;
      };
      await expect.poll(stateNow).toMatch(new RegExp(`${wanted}|failed|finished`));
      expect([run.state, ...run.elements.flatMap(({ error }) => (wanted !== 'failed' && error) || [])]).toEqual([
        wanted,
      ]);
    }
    const downloads = async (number: number) =>
      Promise.all((await element(number)).outputs.map(({ url }) => call('GET', url)));
    return {
      id,
      url,
      element,
      reaches,
      downloads,
      log: (number: number) => call('GET', `${url}/elements/${number}/log`),
    };
  }

  async function start(pipeline: string, elements = {}, more = {}) {
    const settings = { ...(pictures && { 0: { folder: 'hall' } }), ...elements };
    return runAt((await call('POST', '/api/pipelines/runs', { pipeline, elements: settings, ...more })).id);
  }

  /** Calls a task's routes as one person. */
  const labellerAt =
    (id: number, labeller = 'ada') =>
    (method: string, route: string, json?: unknown) =>
      call(method, `/api/labelling/tasks/${id}/${route}?labeller=${labeller}`, json);

  /** Finishes all that is open in a SIA task, and gives the pictures as they came. */
  async function labelAll(id: number, workOn = (picture) => picture.work) {
    const [ada, seen] = [labellerAt(id), []];
    for (let left = 1; left > 0; ) {
      const { picture } = await ada('POST', 'pictures');
      seen.push(picture);
      ({ left } = await ada('PUT', `pictures/${picture.id}`, workOn(picture)));
    }
    return seen;
  }
  return { ...campus, send, call, start, runAt, labellerAt, labelAll };
}

/** A run that waits in one task, whose pictures come with these proposals. */
export async function openTask({ type = 'sia', configuration = {}, pictures = 3, proposals = {} } = {}) {
  const campus = await testPipelines({
    pictures,
    files: {
      'p.json': pipelineOf(
        [0, [1], source],
        [1, [2], script('ask.js')],
        [2, [3], task(type, configuration)],
        [3, [4], script('give.js')],
        [4, null, { dataExport: {} }],
      ),
      'ask.js': `export default ({ inp, outp }) => inp.datasources[0].pictures.map((path) => outp.requestAnnos(path, ${JSON.stringify(proposals)}));`,
      'give.js': `import { writeFileSync } from 'node:fs';
        export default ({ inp, outp }) => { writeFileSync('all.json', JSON.stringify(inp.imgAnnos)); outp.addDataExport('all.json'); };`,
    },
  });
  campus.passFor('student');
  const run = await campus.start('own.p', {}, { course: 'Statistics' });
  await run.reaches('labelling');
  async function labelled() {
    await run.reaches('finished');
    return JSON.parse((await run.downloads(4))[0]);
  }
  return { ...campus, run, labelled, id: (await run.element(2)).task };
}
