// What the API says about pipelines and their runs.

import { type ZodType, z } from 'zod';
import { progressSchema } from '../assignments.js';
import { taskDefinition } from '../configuration.js';
import type { Template } from './projects.js';
import type { RunSummary, RunView } from './views.js';

const choices = taskDefinition.options.map((type) => type.extend({ labels: z.array(z.string()) }));

/** Each kind of element, with further fields. */
function elementWith<More extends z.ZodRawShape>(more: More) {
  const links = z.object({
    number: z.int().describe("LOST's `peN`"),
    next: z.array(z.int()).describe("LOST's `peOut`"),
    ...more,
  });
  return z.union([
    links.extend({ kind: z.literal('datasource'), name: z.string() }),
    links.extend({
      kind: z.literal('script'),
      name: z.string().optional(),
      path: z.string(),
      description: z.string(),
      arguments: z.record(z.string(), z.object({ value: z.string(), help: z.string() })),
      timeoutSeconds: z.number(),
    }),
    links.extend({
      kind: z.literal('annoTask'),
      choices: z.array(z.union(choices)).describe('The task and its alternatives. A run has only the chosen one'),
    }),
    links.extend({
      kind: z.literal('loop'),
      jump: z.int().describe('The element that each round begins with'),
      maxIteration: z.int().nullable(),
    }),
    links.extend({ kind: z.enum(['dataExport', 'visualOutput']) }),
  ]);
}

export const templateSchema = z
  .object({
    name: z.string().describe('`project.file`, by which it is started'),
    project: z.string(),
    description: z.string(),
    elements: z.array(elementWith({})),
    python: z.array(z.string()).describe('The Python scripts that keep it from running'),
    notes: z.array(z.string()),
  })
  .meta({ id: 'Pipeline' }) satisfies ZodType<Template>;

const state = z.enum(['pending', 'running', 'finished', 'failed']);
const iteration = z.int().describe('How often a loop had sent the element back');

const step = elementWith({
  state,
  iteration,
  error: z.string().optional().describe('Why it failed'),
  folder: z.string().optional().describe("A datasource's picture folder"),
  percent: z.number().optional().describe("A script's, while it is at work"),
  task: z.int().optional().describe("The id of an annoTask's labelling task"),
  progress: progressSchema.optional().describe("An annoTask's"),
  rounds: z.int().optional().describe("A loop's finished rounds"),
  isBroken: z.boolean().optional().describe("Whether a loop's round is its last"),
  outputs: z.array(
    z.object({ kind: z.enum(['download', 'picture', 'html']), iteration, name: z.string(), url: z.string() }),
  ),
});

export const runSummarySchema = z.object({
  id: z.int(),
  title: z.string(),
  pipeline: z.string(),
  startedAt: z.string().describe('ISO 8601'),
  state: z.enum([...state.options, 'labelling']),
}) satisfies ZodType<RunSummary>;

export const runSchema = runSummarySchema
  .extend({ elements: z.array(step) })
  .meta({ id: 'Run' }) satisfies ZodType<RunView>;
