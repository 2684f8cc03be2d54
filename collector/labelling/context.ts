import type { FastifyRequest } from 'fastify';
import { type ZodType, z } from 'zod';
import type { Database } from '../../common/index.js';
import { type Description, described } from '../server/api/openapi.js';
import { found, HttpError } from '../server/http-error.js';
import { mayEdit } from '../store/index.js';
import type { TaskSummary } from './assignments.js';
import type { Claims, Labeller } from './claims.js';
import type { TaskDefinition } from './configuration.js';
import type { Progress, Task, Tasks } from './tasks.js';

/** What the labelling routes are handed. */
export interface LabellingContext {
  database: Database;
  tasks: Tasks;
  claims: Claims;
  /** Called when a task has nothing left. */
  onFinished(): void;
}

const taskParameter = z.object({ task: z.coerce.number().catch(0) });
const labellerQuery = z.object({
  labeller: z
    .string()
    .regex(/^[\w-]{1,64}$/)
    .describe('People share tokens, so each makes up a name. What is handed out is held for that name'),
});

const openTo =
  (role: 'lecturer' | 'admin', querystring?: ZodType) =>
  (summary: string, response: object, more: Description = {}) =>
    described(role, { summary, tags: ['Labelling'], querystring, response, ...more });
export const [forStaff, forAdmins] = [openTo('lecturer'), openTo('admin')];
/** For the routes that call `identifyLabeller`. */
export const forLabellers = openTo('lecturer', labellerQuery);

export const summaryOf = ({ tasks }: LabellingContext, { course: _, ...task }: Task): TaskSummary => ({
  ...task,
  ...tasks.progressOf(task.id),
});

export function findTask({ tasks }: LabellingContext, { params, viewer }: FastifyRequest): Task {
  const task = tasks.get(taskParameter.parse(params).task);
  return found(task && mayEdit(viewer, task.course) ? task : undefined, 'task');
}

/** The caller, as a labeller of an open task of this type. */
export function identifyLabeller<Type extends TaskDefinition['type']>(
  context: LabellingContext,
  request: FastifyRequest,
  type: Type,
) {
  const task = findTask(context, request);
  if (task.definition.type !== type) throw new HttpError(404, `this is not a ${type.toUpperCase()} task`);
  if (!task.isOpen) throw new HttpError(409, 'this task is not open for labelling');
  const labeller: Labeller = { task: task.id, holder: labellerQuery.parse(request.query).labeller };
  const definition = task.definition as Extract<TaskDefinition, { type: Type }>;
  return { labeller, definition, names: task.tree.map(({ name }) => name) };
}

/** Stores answers, and tells of a task that they finish. */
export function storeAnswers(context: LabellingContext, { task }: Labeller, store: () => void): Progress {
  context.database.transaction(store)();
  const progress = context.tasks.progressOf(task);
  if (progress.left === 0) context.onFinished();
  return progress;
}
