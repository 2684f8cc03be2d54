import { expect, test } from 'vitest';
import { z } from 'zod';
import { testCampus } from '../../support/campus.js';
import { loop, pipelineOf, script, source, task, testPipelines } from '../../support/pipelines.js';

/** Every other POST, PUT and PATCH has to describe a body. */
const WITHOUT_BODY = [
  'POST /api/halls/{hall}/model/rollback',
  'POST /api/labelling/tasks/{task}/finish',
  'POST /api/labelling/tasks/{task}/grid',
  'POST /api/labelling/tasks/{task}/pictures',
  'POST /api/pipelines/runs/{run}/elements/{element}/break',
  'POST /api/pipelines/runs/{run}/elements/{element}/stop',
  'POST /logout',
  'PUT /api/labelling/tasks/{task}/presence',
];

const listRoutes = ({ paths }) =>
  Object.entries<object>(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, route]) => ({ ...route, name: `${method.toUpperCase()} ${path}` })),
  );

const hasSchemas = ({ content = {} } = {}) => {
  const schemas = Object.values<{ schema: object }>(content).map(({ schema }) => Object.keys(schema ?? {}));
  return schemas.length > 0 && schemas.every((keys) => keys.some((key) => key !== 'description'));
};

function listGaps({ name, summary, tags, requestBody, responses }): string[] {
  const answers = Object.keys(responses).filter((status) => /^[23]/.test(status));
  const isBodiless = (status: string) => status === '204' || status.startsWith('3');
  const needsBody = /^P/.test(name) && !WITHOUT_BODY.includes(name);
  return [
    !(summary && tags) && 'has no summary or no tag',
    needsBody && !hasSchemas(requestBody) && 'describes no body: give it one, or list it in WITHOUT_BODY',
    answers.length === 0 && 'describes no answer',
    ...answers.map((status) => !isBodiless(status) && !hasSchemas(responses[status]) && `has no schema for ${status}`),
  ].flatMap((gap) => (gap ? `${name} ${gap}` : []));
}

test('the OpenAPI description has a summary, a body and an answer for every route, and needs no token', async () => {
  const text = await (await (await testCampus()).ask('/api/openapi.json')).text();
  const description = JSON.parse(text);
  const routes = listRoutes(description);
  expect(routes.flatMap(listGaps)).toEqual([]);
  expect(routes.map(({ name }) => name)).toEqual(expect.arrayContaining([...WITHOUT_BODY, 'PUT /Entity']));

  const { openapi, paths, components } = description;
  expect(openapi).toBe('3.1.0');
  expect(paths['/api/lectures'].get.parameters.map(({ name }) => name)).toContain('after');
  expect(paths['/api/lectures/{lecture}/notebook.pdf'].get.responses[200].content).toHaveProperty('application/pdf');
  const form = paths['/api/archive/scripts'].post.requestBody.content['multipart/form-data'];
  expect(form.schema.required).toEqual(['call']);
  const references = [...text.matchAll(/"#\/components\/schemas\/(\w+)"/g)].map(([, name]) => name);
  expect(references).toContain('Lecture');
  expect(references.filter((name) => !components.schemas[name])).toEqual([]);
});

test('what the routes of labelling and pipelines take and give is what is described, field for field', async () => {
  const proposals = { annos: [[0.5, 0.5, 0.2, 0.2]], annoTypes: ['bbox'], annoConfidences: [0.7] };
  const { call, send, start } = await testPipelines({
    pictures: 2,
    files: {
      'p.json': pipelineOf(
        [0, [1], source],
        [1, [2, 3, 5], script('ask.js', { name: 'Ask' })],
        [2, [4], task('sia')],
        [3, [4], task('mia', { type: 'annoBased', drawAnno: true })],
        [4, null, loop(1)],
        [5, null, { dataExport: {} }],
      ),
      'ask.js': `export default ({ inp: { datasources: [{ pictures }] }, outp }) => {
        for (const path of pictures) outp.requestAnnos(path, ${JSON.stringify(proposals)});
        outp.addDataExport(pictures[0]);
      }`,
    },
  });
  const text = JSON.stringify(await call('GET', '/api/openapi.json'));
  const description = JSON.parse(text.replaceAll('#/components/schemas/', '#/$defs/'));

  /** The description allows no field in an answer that it does not name. */
  async function callAsDescribed(method: string, path: string, json?: object) {
    const asked = `${method} ${path}`;
    const route = listRoutes(description).find(({ name }) =>
      new RegExp(`^${name.replace(/{.*?}/g, '[^/]+')}$`).test(asked),
    );
    const check = ({ content }, value: unknown) => {
      const schema = z.fromJSONSchema({ ...content['application/json'].schema, $defs: description.components.schemas });
      expect(schema.safeParse(value).error?.issues, asked).toBeUndefined();
    };
    if (json) check(route.requestBody, json);
    const response = await send(method, `${path}?labeller=ada`, json);
    expect(Object.keys(route.responses), asked).toContain(String(response.status));
    const answer = response.status === 204 ? undefined : await response.json();
    if (answer) check(route.responses[response.status], answer);
    return answer;
  }

  const run = await start('own.p');
  await run.reaches('labelling');
  const [single, many] = (await callAsDescribed('GET', '/api/labelling/tasks')).tasks
    .sort((a, b) => a.id - b.id)
    .map(({ id }) => `/api/labelling/tasks/${id}`);
  const { picture } = await callAsDescribed('POST', `${single}/pictures`);
  await callAsDescribed('PUT', `${single}/pictures/${picture.id}/draft`, picture.work);
  await callAsDescribed('PUT', `${single}/pictures/${picture.id}`, picture.work);
  expect(await callAsDescribed('POST', `${single}/pictures`)).toHaveProperty('previous', picture.id);
  const { tiles } = await callAsDescribed('POST', `${many}/grid`);
  await callAsDescribed('PUT', `${many}/grid`, { tiles: [tiles[0].id], label: 'board' });
  await callAsDescribed('POST', `${run.url}/elements/4/break`);
  await callAsDescribed('POST', '/api/pipelines/runs', { pipeline: 'own.p', elements: { 0: { folder: 'hall' } } });
  for (const path of ['pipelines', 'pipelines/runs', 'labelling/folders']) await callAsDescribed('GET', `/api/${path}`);
  for (const path of [single, run.url, `${run.url}/elements/1/tail`]) await callAsDescribed('GET', path);
});
