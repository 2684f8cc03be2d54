import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { decodeText } from '../../common/index.js';
import { loadLabels } from '../../inference/index.js';
import { asBytes, bodyOf, noContent } from '../server/api/openapi.js';
import { found, HttpError } from '../server/http-error.js';
import { mayEdit } from '../store/index.js';
import { leafSchema, taskSchema } from './assignments.js';
import {
  findTask,
  forAdmins,
  forLabellers,
  forStaff,
  identifyLabeller,
  type LabellingContext,
  summaryOf,
} from './context.js';
import { gridRoutes } from './grid.js';
import type { PictureFolders } from './picture-folders.js';
import { singleRoutes } from './single.js';
import { cropAround, render } from './tiles.js';

const { formatLostCsv, parseLabelTree } = await loadLabels();

/** The largest stills of 360 cameras are a third of this. */
const MAX_UPLOAD_BYTES = 100 * 2 ** 20;

type Named = { Params: { name: string; '*': string } };

const taskList = z.object({ tasks: z.array(taskSchema) });
const labelList = z.object({ labels: z.array(leafSchema) });
const folderList = z.object({ folders: z.array(z.object({ name: z.string(), pictures: z.int() })) });
const fileParameters = z.object({ name: z.string(), '*': z.string().describe("The file's path in the folder") });

const bytesOf = ({ body }: FastifyRequest): Buffer => (Buffer.isBuffer(body) ? body : Buffer.alloc(0));

function taskRoutes(app: FastifyInstance, context: LabellingContext): void {
  const { tasks, claims } = context;

  app.get('/api/labelling/tasks', forStaff('List the open tasks', { 200: taskList }), ({ viewer }) => ({
    tasks: tasks.allOpen().flatMap((task) => (mayEdit(viewer, task.course) ? summaryOf(context, task) : [])),
  }));

  app.get('/api/labelling/tasks/:task', forStaff('Get a task', { 200: taskSchema }), (request) =>
    summaryOf(context, findTask(context, request)),
  );

  app.put(
    '/api/labelling/tasks/:task/presence',
    forLabellers('Keep what a labeller holds from being handed on', noContent),
    (request, reply) => {
      claims.renew(identifyLabeller(context, request, findTask(context, request).definition.type).labeller);
      return reply.code(204).send();
    },
  );

  app.post(
    '/api/labelling/tasks/:task/finish',
    forAdmins('Finish a task, and leave the rest unlabelled', noContent),
    (request, reply) => {
      const task = findTask(context, request);
      if (!task.isOpen) throw new HttpError(409, 'this task is not open for labelling');
      tasks.skipRest(task.id);
      context.onFinished();
      return reply.code(204).send();
    },
  );

  app.get(
    '/api/labelling/tasks/:task/annos.csv',
    forAdmins("Download a task's labels so far", { 200: bodyOf('text/csv', "In LOST's columns") }),
    (request, reply) =>
      reply
        .type('text/csv; charset=utf-8')
        .header('content-disposition', 'attachment; filename="annos.csv"')
        .send(formatLostCsv(tasks.labelled(findTask(context, request)))),
  );

  const itemParameters = z.object({ item: z.coerce.number().catch(0), as: z.enum(['picture', 'tile']) });
  app.get(
    '/api/labelling/items/:item/:as',
    forStaff('Get a picture or its tile', { 200: bodyOf('image/jpeg', 'The picture') }, { params: itemParameters }),
    async ({ params, viewer }, reply) => {
      const { item: id, as } = itemParameters.parse(params);
      const item = found(claims.item(id), 'picture');
      const task = tasks.get(item.task);
      const { definition } = found(task && mayEdit(viewer, task.course) ? task : undefined, 'picture');
      const picture = tasks.proposed(item.picture);
      const crop =
        as === 'tile' && item.annotation !== null && definition.type === 'mia'
          ? cropAround(picture.annotations[item.annotation].points, picture, definition.configuration.addContext)
          : undefined;
      return reply.type('image/jpeg').send(await render(picture, as, crop));
    },
  );
}

function importRoutes(app: FastifyInstance, { folders, isInUse }: Imports): void {
  // An uploaded file stays its bytes, whatever type the browser gives it.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_, bytes, done) => done(null, bytes));

  app.get('/api/labelling/folders', forAdmins('List the picture folders', { 200: folderList }), () => ({
    folders: folders.list(),
  }));

  app.put<Named>(
    '/api/labelling/folders/:name/*',
    {
      ...forAdmins('Add a file to a picture folder', noContent, {
        params: fileParameters,
        ...asBytes('A picture or a label file'),
      }),
      bodyLimit: MAX_UPLOAD_BYTES,
    },
    async (request, reply) => {
      await folders.admit(request.params.name, request.params['*'], bytesOf(request));
      return reply.code(204).send();
    },
  );

  app.delete<Named>(
    '/api/labelling/folders/:name',
    forAdmins('Delete a picture folder', noContent),
    async ({ params: { name } }, reply) => {
      if (isInUse(name)) throw new HttpError(409, `a pipeline uses ${name}: delete that run first`);
      await folders.remove(name);
      return reply.code(204).send();
    },
  );

  app.post(
    '/api/labelling/label-tree',
    forAdmins('Read a LOST label tree', { 200: labelList }, asBytes('The CSV file')),
    (request) => ({
      labels: parseLabelTree(decodeText(bytesOf(request)), 'label tree').tree,
    }),
  );
}

interface Imports {
  folders: PictureFolders;
  isInUse(folder: string): boolean;
}

/** Admins import and may label everything. Lecturers label the tasks that were opened to their course. */
export function labellingRoutes(app: FastifyInstance, context: LabellingContext, imports: Imports): void {
  taskRoutes(app, context);
  singleRoutes(app, context);
  gridRoutes(app, context);
  app.register(async (scope) => importRoutes(scope, imports));
}
