import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { InputError } from '../../common/index.js';
import { asJson, noContent } from '../server/api/openapi.js';
import { type GridAssignment, gridAssignmentSchema, progressSchema, type Tile } from './assignments.js';
import type { Item } from './claims.js';
import type { MiaConfiguration } from './configuration.js';
import { forLabellers, identifyLabeller, type LabellingContext, storeAnswers } from './context.js';
import { cropAround } from './tiles.js';

/** As many as a laptop shows without scrolling. */
const GRID_SIZE = 18;

const GRID = '/api/labelling/tasks/:task/grid';
const ids = z.array(z.int()).max(GRID_SIZE);
const gridBody = z.object({
  tiles: ids.min(1).describe('Ids of the tiles that were handed out'),
  struck: ids.default([]).describe('Those that the label does not fit. They come again later'),
  label: z.string().nullable().default(null).describe('Without one, the tiles that are not struck out are junk'),
});
const withGrid = asJson(gridBody);

/** Many pictures or crops at a time: LOST's MIA. */
export function gridRoutes(app: FastifyInstance, context: LabellingContext): void {
  const { tasks, claims } = context;

  function describeTile(item: Item, { addContext, drawAnno }: MiaConfiguration): Tile {
    const picture = tasks.proposed(item.picture);
    const tile = { id: item.id, file: picture.file, url: `/api/labelling/items/${item.id}/tile`, size: picture.size };
    if (item.annotation === null) return tile;
    const { shape, points } = picture.annotations[item.annotation];
    const { left, top, ...size } = cropAround(points, picture, addContext);
    const inTile = points.map(
      ([x, y]) =>
        [(x * picture.size.width - left) / size.width, (y * picture.size.height - top) / size.height] as const,
    );
    return { ...tile, size, outline: drawAnno ? { shape, points: inTile, labels: [] } : undefined };
  }

  function ownGrid(request: FastifyRequest) {
    const { labeller, names } = identifyLabeller(context, request, 'mia');
    const { tiles, struck, label } = gridBody.parse(request.body);
    if (label !== null && !names.includes(label)) {
      throw new InputError(`${JSON.stringify(label)} is not a label of this task`);
    }
    const items = tiles.map((id) => ({ ...claims.own(labeller, id), isStruck: struck.includes(id) }));
    return { labeller, label, items };
  }

  app.post(GRID, forLabellers('Take the next grid', { 200: gridAssignmentSchema }), (request): GridAssignment => {
    const { labeller, definition, names } = identifyLabeller(context, request, 'mia');
    const { configuration } = definition;
    const items = claims.claim(labeller, GRID_SIZE);
    const proposal = (configuration.showProposedLabel && names.find((name) => name === items[0]?.proposal)) || null;
    const drafts: Partial<{ label: string | null; isStruck: boolean }>[] = items.map(({ draft }) =>
      JSON.parse(draft ?? '{}'),
    );
    return {
      ...tasks.progressOf(labeller.task),
      tiles: items.map((item) => describeTile(item, configuration)),
      proposal,
      work: {
        label: drafts[0]?.label ?? proposal,
        struck: items.filter((_, index) => drafts[index].isStruck).map(({ id }) => id),
      },
    };
  });

  app.put(`${GRID}/draft`, forLabellers('Save unfinished work on a grid', noContent, withGrid), (request, reply) => {
    const { items, label } = ownGrid(request);
    context.database.transaction(() => {
      for (const item of items) claims.keepDraft(item, { label, isStruck: item.isStruck });
    })();
    return reply.code(204).send();
  });

  app.put(GRID, forLabellers('Confirm a grid', { 200: progressSchema }, withGrid), (request) => {
    const { labeller, items, label } = ownGrid(request);
    return storeAnswers(context, labeller, () => {
      for (const item of items) {
        if (!item.isStruck) claims.finish(item, { label });
        else if (item.state === 'open') claims.strike(item, label);
      }
    });
  });

  app.post(`${GRID}/undo`, forLabellers('Take a confirmed grid back', noContent, withGrid), (request, reply) => {
    const { labeller, items } = ownGrid(request);
    context.database.transaction(() => claims.reopen(labeller, items))();
    return reply.code(204).send();
  });
}
