import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { InputError } from '../../common/index.js';
import type { AssignedPicture, SingleAssignment } from './assignments.js';
import type { Item, Labeller } from './claims.js';
import { forLabellers, identifyLabeller, type LabellingContext, storeAnswers } from './context.js';
import { findFault, hasItsPoints, workOn } from './work.js';

/** Imported labels may reach over the picture's edge, but numbers past this are pixels. */
const share = z.number().min(-3).max(3);
const names = z.array(z.string().max(200)).max(100);
const sketch = z.object({
  shape: z.enum(['bbox', 'point', 'line', 'polygon']),
  points: z.array(z.tuple([share, share])),
  labels: names,
  proposal: z.int().min(0).optional(),
});
const workBody = z.object({
  sketches: z.array(sketch.refine(hasItsPoints, 'this shape has the wrong number of points')),
  labels: names,
  junk: z.boolean(),
});
const itemParameter = z.object({ item: z.coerce.number().catch(0) });

/** One picture at a time: LOST's SIA. */
export function singleRoutes(app: FastifyInstance, context: LabellingContext): void {
  const { tasks, claims } = context;

  function describePicture({ id, picture, state, draft, answer }: Item): AssignedPicture {
    const found = tasks.proposed(picture);
    const [proposed, saved] = [workOn(found), draft ?? answer];
    return {
      id,
      file: found.file,
      url: `/api/labelling/items/${id}/picture`,
      size: found.size,
      proposed,
      origins: found.annotations.map(({ by, confidence }) => ({ by, confidence })),
      work: saved ? JSON.parse(saved) : proposed,
      isDone: state === 'done',
    };
  }

  const assign = (labeller: Labeller, item?: Item): SingleAssignment => ({
    ...tasks.progressOf(labeller.task),
    picture: item && describePicture(item),
    previous: claims.finishedBefore(labeller, item),
  });

  function ownItem(request: FastifyRequest) {
    const at = identifyLabeller(context, request, 'sia');
    return { ...at, item: claims.own(at.labeller, itemParameter.parse(request.params).item) };
  }

  app.post('/api/labelling/tasks/:task/pictures', forLabellers('Take the next picture'), (request) => {
    const { labeller } = identifyLabeller(context, request, 'sia');
    return assign(labeller, claims.claim(labeller, 1).at(0));
  });

  app.get('/api/labelling/tasks/:task/pictures/:item', forLabellers('Go back to a picture'), (request) => {
    const { labeller, item } = ownItem(request);
    return assign(labeller, item);
  });

  app.put(
    '/api/labelling/tasks/:task/pictures/:item/draft',
    forLabellers('Save unfinished work on a picture'),
    (request, reply) => {
      claims.keepDraft(ownItem(request).item, workBody.parse(request.body));
      return reply.code(204).send();
    },
  );

  app.put('/api/labelling/tasks/:task/pictures/:item', forLabellers('Finish a picture'), (request) => {
    const { labeller, item, definition, names } = ownItem(request);
    const work = workBody.parse(request.body);
    const fault = findFault(work, { ...describePicture(item), configuration: definition.configuration, names });
    if (fault) throw new InputError(fault);
    return storeAnswers(context, labeller, () => claims.finish(item, work));
  });
}
