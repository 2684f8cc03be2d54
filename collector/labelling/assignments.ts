// What the collector and the web page say to each other about a task.

import { type ZodType, z } from 'zod';
import type { Leaf } from '../../inference/index.js';
import { taskDefinition } from './configuration.js';
import { hasItsPoints, type Sketch, type Work } from './work.js';

/** Imported labels may reach over the picture's edge, but numbers past this are pixels. */
const share = z.number().min(-3).max(3);
const names = z.array(z.string().max(200)).max(100);
const sketch = z.object({
  shape: z.enum(['bbox', 'point', 'line', 'polygon']),
  points: z
    .array(z.tuple([share, share]))
    .describe('In shares of the picture. A box has its top left and bottom right'),
  labels: names,
  proposal: z.int().min(0).optional().describe('The place among the proposed sketches of the one that it began as'),
});
const sketchSchema: ZodType<Sketch> = sketch.refine(hasItsPoints, 'this shape has the wrong number of points');

export const workSchema: ZodType<Work> = z
  .object({
    sketches: z.array(sketchSchema),
    labels: names.describe('Of the whole picture'),
    junk: z.boolean().describe('The picture is of no use'),
  })
  .meta({ id: 'Work' });

export const leafSchema = z
  .object({
    name: z.string(),
    parent: z.string().optional(),
    description: z.string().optional(),
    color: z.string().optional(),
    externalId: z.string().optional(),
  })
  .meta({ id: 'Label' }) satisfies ZodType<Leaf>;

export const progressSchema = z.object({ done: z.int(), left: z.int().describe('Pictures, or crops') });

export const taskSchema = progressSchema
  .extend({
    id: z.int(),
    title: z.string().describe('Of the run that it belongs to'),
    definition: taskDefinition,
    tree: z.array(leafSchema).describe('The labels that may be given'),
    isOpen: z.boolean(),
  })
  .meta({ id: 'Task' });
export type TaskSummary = z.infer<typeof taskSchema>;

const item = z.object({
  id: z.int(),
  file: z.string(),
  url: z.string().describe('The path of its JPEG'),
  size: z.object({ width: z.number(), height: z.number() }).describe('In pixels'),
});

const pictureSchema = item.extend({
  proposed: workSchema,
  origins: z
    .array(z.object({ by: z.enum(['person', 'model']), confidence: z.number().optional() }))
    .describe('For each proposed sketch, who made it and how sure a model was'),
  work: workSchema,
  isDone: z.boolean(),
});
export type AssignedPicture = z.infer<typeof pictureSchema>;

export const singleAssignmentSchema = progressSchema
  .extend({
    picture: pictureSchema.optional().describe('Missing when others hold all that is left'),
    previous: z.int().optional().describe('The picture that this labeller finished before'),
  })
  .meta({ id: 'SingleAssignment' });
export type SingleAssignment = z.infer<typeof singleAssignmentSchema>;

const tileSchema = item.extend({ outline: sketchSchema.optional().describe('In shares of the tile') });
export type Tile = z.infer<typeof tileSchema>;

export const gridAssignmentSchema = progressSchema
  .extend({
    tiles: z.array(tileSchema).describe('Empty when others hold all that is left'),
    proposal: z.string().nullable().describe('The label that was proposed for these tiles'),
    work: z.object({
      label: z.string().nullable(),
      struck: z.array(z.int()).describe('Ids of the tiles that the label does not fit'),
    }),
  })
  .meta({ id: 'GridAssignment' });
export type GridAssignment = z.infer<typeof gridAssignmentSchema>;
export type GridWork = GridAssignment['work'];
