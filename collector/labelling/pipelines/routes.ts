import { text } from 'node:stream/consumers';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { anyFile, asJson, bodyOf, type Description, described, noContent } from '../../server/api/openapi.js';
import { found, HttpError } from '../../server/http-error.js';
import { ADMIN, type Store } from '../../store/index.js';
import type { Engine } from './engine.js';
import { readLog, sendOutput } from './files.js';
import type { Resources } from './jobs.js';
import type { Run, Step } from './runs.js';
import { runSchema, runSummarySchema, templateSchema } from './shapes.js';
import { createSteps, elementSettings, startSettings, withValues } from './starting.js';
import { describeRun, summariseRun } from './views.js';

/** What the web page shows of a log. */
const TAIL_BYTES = 32_000;
const RUN = '/api/pipelines/runs/:run';
const ELEMENT = `${RUN}/elements/:element`;

const forAdmins = (summary: string, response: object = { 200: runSchema }, more: Description = {}) =>
  described('admin', { summary, tags: ['Pipelines'], response, ...more });
const pipelineList = z.object({ pipelines: z.array(templateSchema) });
const runList = z.object({ runs: z.array(runSummarySchema) });
const tailSchema = z.object({ text: z.string().describe(`The last ${TAIL_BYTES} bytes`) });
const retrySettings = z.object({ arguments: elementSettings.shape.arguments });
const id = z.coerce.number().catch(-1);
const parameters = z.object({ run: id, element: id, output: id });

export function pipelineRoutes(app: FastifyInstance, store: Store, resources: Resources, engine: Engine): void {
  const { runs, tasks, projects } = resources;
  const runOf = ({ params }: FastifyRequest): Run => found(runs.get(parameters.parse(params).run), 'run');
  const stepIn = ({ steps }: Run, { params }: FastifyRequest): Step =>
    found(
      steps.find(({ number }) => number === parameters.parse(params).element),
      'element',
    );
  const logFileOf = (request: FastifyRequest): string =>
    runs.logFile(runOf(request).id, stepIn(runOf(request), request));
  const show = (request: FastifyRequest) => describeRun(runOf(request), resources, engine);

  function change(request: FastifyRequest, how: (step: Step) => void) {
    runs.update(runOf(request).id, (run) => how(stepIn(run, request)));
    engine.advance();
    return show(request);
  }

  app.get('/api/pipelines', forAdmins('List the pipelines that can be started', { 200: pipelineList }), async () => ({
    pipelines: await projects.templates(),
  }));

  app.get('/api/pipelines/runs', forAdmins('List the runs, newest first', { 200: runList }), () => ({
    runs: runs.all().map(summariseRun).reverse(),
  }));

  const starting = forAdmins('Start a pipeline', { 201: runSchema }, asJson(startSettings));
  app.post('/api/pipelines/runs', starting, async (request, reply) => {
    const { pipeline, elements: settings, ...given } = startSettings.parse(request.body);
    const template = found(await projects.template(pipeline), 'pipeline');
    const course = given.course ? found(store.courses.get(ADMIN, given.course), 'course').id : null;
    const title = given.title ?? Object.values(settings).find(({ folder }) => folder)?.folder ?? pipeline;
    const id = store.database.transaction(() => {
      const steps = createSteps(template, { ...resources, title, course, settings });
      return runs.create({ title, pipeline, project: template.project, steps });
    })();
    engine.advance();
    return reply.code(201).send(describeRun(found(runs.get(id), 'run'), resources, engine));
  });

  app.get(RUN, forAdmins("Get a run, with each element's state and outputs"), show);

  app.delete(RUN, forAdmins('Delete a run with its labels and files', noContent), async (request, reply) => {
    const { id, steps } = runOf(request);
    // First nothing more may begin, or a script that waits for its turn would take the place of one that is stopped.
    runs.update(id, (run) => {
      for (const step of run.steps) Object.assign(step, { state: 'failed', error: 'the run was being deleted' });
    });
    await engine.stop(id);
    store.database.transaction(() => {
      for (const { task } of steps) if (task !== undefined) tasks.remove(task);
      runs.remove(id);
    })();
    return reply.code(204).send();
  });

  app.get(
    `${RUN}/outputs/:output`,
    forAdmins('Download what a script handed out', anyFile('The file, picture or report')),
    (request, reply) => {
      const output = runs.outputsOf(runOf(request).id).find(({ id }) => id === parameters.parse(request.params).output);
      return sendOutput(reply, found(output, 'output'));
    },
  );

  app.get(
    `${ELEMENT}/log`,
    forAdmins("Get an element's log", { 200: bodyOf('text/plain', 'The log') }),
    (request, reply) => reply.type('text/plain; charset=utf-8').send(readLog(logFileOf(request))),
  );

  app.get(`${ELEMENT}/tail`, forAdmins("Get the end of an element's log", { 200: tailSchema }), async (request) => {
    const tail = readLog(logFileOf(request), TAIL_BYTES);
    return { text: tail && (await text(tail)) };
  });

  app.post(`${ELEMENT}/stop`, forAdmins('Stop a script'), async (request) => {
    const run = runOf(request);
    const step = stepIn(run, request);
    if (engine.percentOf(run.id, step) === undefined) throw new HttpError(409, 'this is no script at work');
    await engine.stop(run.id, step.number);
    return show(request);
  });

  const retrying = forAdmins(
    'Run a failed script again, with other arguments if given',
    { 200: runSchema },
    asJson(retrySettings),
  );
  app.post(`${ELEMENT}/retry`, retrying, (request) =>
    change(request, (step) => {
      if (step.kind !== 'script' || step.state !== 'failed') throw new HttpError(409, 'this is no failed script');
      const values = elementSettings.parse(request.body ?? {}).arguments;
      Object.assign(step, { state: 'pending', error: undefined, arguments: withValues(step.arguments, values) });
    }),
  );

  app.post(`${ELEMENT}/break`, forAdmins("Make this round a loop's last"), (request) =>
    change(request, (step) => {
      if (step.kind !== 'loop' || step.state === 'finished') throw new HttpError(409, 'this is no loop under way');
      step.isBroken = true;
    }),
  );
}
