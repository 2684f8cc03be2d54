import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { seededRandom } from '../../../common/index.js';
import { drawWall } from '../../support/training-pictures.js';
import { type Build, type Collector, until } from '../build.js';
import { type Reading, read } from '../readings.js';
import { recordExchange } from './exchange.js';
import { keep, write, writeJson } from './files.js';

const DATA = ['--data', 'collector'];
const MODEL = `Person:
  obligatory_properties:
    email: { datatype: TEXT }
Exam:
  obligatory_properties:
    Course:
    length: { datatype: DOUBLE, unit: min }
  recommended_properties:
    topics: { datatype: LIST<Scene> }
    sheet: { datatype: FILE }
    examiner: { datatype: Person }
`;
const PIPELINE = {
  description: 'Mark the screens',
  elements: [
    { peN: 0, peOut: [1], datasource: { type: 'rawFile' } },
    { peN: 1, peOut: [2], script: { path: 'ask.ts' } },
    { peN: 2, peOut: [3], annoTask: { type: 'sia', name: 'Screens', labels: ['board', 'screen'] } },
    { peN: 3, peOut: [4], script: { path: 'shipped:export-labels.ts' } },
    { peN: 4, peOut: null, dataExport: {} },
  ],
};
const SCRIPT = `import type { Script } from 'tafelbild/script';

export default function ({ inp, outp }: Script) {
  const proposals = { annos: [[0.5, 0.5, 0.4, 0.4]], annoTypes: ['bbox'], annoLabels: ['screen'] };
  for (const path of inp.datasources[0].pictures) outp.requestAnnos(path, proposals);
}
`;

/** Gives the lecture a title, a deck, a hidden page and a deleted one. Gives the paths at which that shows. */
async function editLecture(collector: Collector): Promise<string[]> {
  const [{ id }] = (await collector.json('GET', '/api/lectures')).items;
  const lecture = `/api/lectures/${id}`;
  const { scenes } = await collector.json('GET', lecture);
  const [firstSlide, secondSlide] = scenes.filter(({ kind }) => kind === 'slide');
  const [firstBoard] = scenes.filter(({ kind }) => kind === 'board');
  const page = new Uint8Array(await (await collector.ask('GET', secondSlide.image)).arrayBuffer());
  await collector.json('PATCH', lecture, { title: 'Sorting, then searching' });
  await collector.json('PATCH', `${lecture}/scenes/${firstBoard.id}`, { hidden: true });
  await collector.json('DELETE', `${lecture}/scenes/${firstSlide.id}`);
  await collector.json('PUT', `${lecture}/deck?name=slides.zip`, zipSync({ 'searching.jpg': page }));
  await until('the deck', async () => (await collector.json('GET', lecture)).deckPages.length);
  const left = (await collector.json('GET', lecture)).scenes;
  return [lecture, ...left.map(({ image }) => image), '/api/search?q=halve'];
}

async function fillArchive(collector: Collector): Promise<string[]> {
  await collector.json('POST', '/api/archive/model', { yaml: MODEL, apply: true });
  const { ids: topics } = await collector.json('GET', '/api/archive/query?q=FIND RECORD Slide');
  const valuesOf = (fields: object) => Object.entries(fields).map(([name, value]) => ({ name, value }));
  const exam = { Course: 'Algorithms', length: 90, topics, sheet: -1, examiner: -2 };
  const insert = [
    { id: -1, role: 'File', path: '/exams/winter.txt', upload: 'sheet' },
    { id: -2, name: 'Ada', parents: [{ name: 'Person' }], properties: valuesOf({ email: 'ada@example.edu' }) },
    { name: 'Winter', parents: [{ name: 'Exam' }], properties: valuesOf(exam) },
  ];
  const form = new FormData();
  form.set('transaction', JSON.stringify({ insert }));
  form.set('sheet', new Blob(['Question 1: sort these keys.\n']), 'winter.txt');
  await collector.json('POST', '/api/archive/transactions', form);
  return ['/api/archive/entities?q=FIND ENTITY&limit=200', '/FileSystem/exams/winter.txt'];
}

/** One run that has finished, and one whose task has a finished picture and a draft. */
async function runPipelines(release: Build, collector: Collector): Promise<string[]> {
  for (const n of [1, 2]) await drawWall(join(release.cwd, `walls/${n}.jpg`), seededRandom(n));
  writeJson(join(release.cwd, 'own/screens.json'), PIPELINE);
  write(join(release.cwd, 'own/ask.ts'), SCRIPT);
  await release.run('labels', 'import', 'walls', ...DATA);
  await release.run('pipeline', 'import', 'own', ...DATA);

  const paths = ['/api/pipelines/runs', '/api/labelling/tasks', '/api/labelling/folders'];
  for (const isFinished of [true, false]) {
    const settings = { pipeline: 'own.screens', course: 'Algorithms', elements: { 0: { folder: 'walls' } } };
    const run = `/api/pipelines/runs/${(await collector.json('POST', '/api/pipelines/runs', settings)).id}`;
    const reaches = (state: string) =>
      until(`a run that is ${state}`, () => collector.json('GET', run).then((now) => now.state === state && now));
    const task = `/api/labelling/tasks/${(await reaches('labelling')).elements[2].task}`;
    for (const ending of ['', isFinished ? '' : '/draft']) {
      const { picture } = await collector.json('POST', `${task}/pictures?labeller=ada`);
      const drawn = {
        shape: 'line',
        points: [
          [0.1, 0.2],
          [0.3, 0.4],
        ],
        labels: ['board'],
      };
      const work = { ...picture.work, sketches: [...picture.work.sketches, drawn] };
      await collector.json('PUT', `${task}/pictures/${picture.id}${ending}?labeller=ada`, work);
      if (!isFinished) paths.push(`${task}/pictures/${picture.id}?labeller=ada`);
    }
    const outputs = isFinished ? (await reaches('finished')).elements[4].outputs : [];
    paths.push(run, `${run}/elements/1/log`, task, `${task}/annos.csv`, ...outputs.map(({ url }) => url));
  }
  return paths;
}

/** The exchange, the notebook that came of it, the collector's data folder after some use, and a backup of that. */
export async function makeCollector(release: Build, out: string): Promise<void> {
  const first = await recordExchange(release, out);
  const course = '/api/courses/Algorithms';
  const paths = [
    ...['/api/courses', `${course}/links`, `${course}/decks`, '/api/lectures', '/api/halls'],
    ...(await editLecture(first)),
    ...(await fillArchive(first)),
    ...(await runPipelines(release, first)),
  ];
  const lecture = paths.find((path) => path.startsWith('/api/lectures/')) ?? '';
  const issue = async (...flags: string[]) =>
    /join\/(\w+)/.exec(await release.run('course', 'link', 'Algorithms', ...flags, ...DATA))?.[1];
  const tokens = [await issue('--label', 'Winter term'), await issue('--lecturer')];
  await release.run('course', 'hold', 'Algorithms', ...DATA);
  const { username, password } = JSON.parse(await release.run('enrol', 'H2', '--json', ...DATA));
  await first.json('PATCH', lecture, { released: false });
  await first.stop();

  // With the broker away, the news of this release has to wait in the database.
  const second = await release.collector('collector', { broker: `mqtt://${await release.deadEnd()}` });
  await second.json('PATCH', lecture, { released: true });
  const asked: Reading[] = [
    ...paths.map((path) => ({ path })),
    ...tokens.flatMap((token) => ['/api/courses', lecture].map((path) => ({ path, token }))),
  ];
  const readings = await Promise.all(asked.map((each) => read(second, each)));
  await release.run('backup', '--out', 'backup', ...DATA);
  await second.stop();

  rmSync(join(out, 'backup'), { recursive: true, force: true });
  for (const name of ['collector', 'backup']) {
    keep(join(release.cwd, name), join(out, name));
    // Nearly all of it is empty pages.
    const database = join(out, name, 'collector.db');
    write(`${database}.gz`, gzipSync(readFileSync(database)));
    rmSync(database);
  }
  writeJson(join(out, 'collector.json'), { login: { username, password }, readings });
}
