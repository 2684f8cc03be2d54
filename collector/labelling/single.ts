import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { InputError } from '../../common/index.js';
import { asJson, noContent } from '../server/api/openapi.js';
import {
  type AssignedPicture,
  progressSchema,
  type SingleAssignment,
  singleAssignmentSchema,
  workSchema,
} from './assignments.js';
import type { Item, Labeller } from './claims.js';
import { forLabellers, identifyLabeller, type LabellingContext, storeAnswers } from './context.js';
import { findFault, workOn } from './work.js';

const PICTURES = '/api/labelling/tasks/:task/pictures';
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

  const [assignment, withWork] = [{ 200: singleAssignmentSchema }, asJson(workSchema)];

  app.post(PICTURES, forLabellers('Take the next picture', assignment), (request) => {
    const { labeller } = identifyLabeller(context, request, 'sia');
    return assign(labeller, claims.claim(labeller, 1).at(0));
  });

  app.get(`${PICTURES}/:item`, forLabellers('Go back to a picture', assignment), (request) => {
    const { labeller, item } = ownItem(request);
    return assign(labeller, item);
  });

  app.put(
    `${PICTURES}/:item/draft`,
    forLabellers('Save unfinished work on a picture', noContent, withWork),
    (request, reply) => {
      claims.keepDraft(ownItem(request).item, workSchema.parse(request.body));
      return reply.code(204).send();
    },
  );

  app.put(`${PICTURES}/:item`, forLabellers('Finish a picture', { 200: progressSchema }, withWork), (request) => {
    const { labeller, item, definition, names } = ownItem(request);
    const work = workSchema.parse(request.body);
    const fault = findFault(work, { ...describePicture(item), configuration: definition.configuration, names });
    if (fault) throw new InputError(fault);
    return storeAnswers(context, labeller, () => claims.finish(item, work));
  });
}
