import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { LiveBoard } from '../../../sync/index.js';
import { assembleBoard } from '../../notebooks/live-picture.js';
import { type Lecture, mayEdit, type Viewer } from '../../store/index.js';
import { found } from '../http-error.js';
import { lectureParams } from './lookups.js';
import { fileOf, typed } from './openapi.js';
import type { Services } from './services.js';
import { liveSchema } from './shapes.js';

const tags = ['Lectures'];
/** A full hall behind one address asks far more often for the board than for anything else. */
const TIMES_THE_USUAL_RATE = 3;

export function liveRoutes(app: FastifyInstance, { store, find, receiver, config }: Services): void {
  const rateLimit = { max: TIMES_THE_USUAL_RATE * config.web.requestsPerMinute, timeWindow: 60_000 };

  /** The ink of a page that was hidden or deleted may still be up, so students lose that board's draft too. */
  function listBoards(viewer: Viewer, lecture: Lecture): (LiveBoard & { hidden: boolean })[] {
    const hall = lecture.finishedMs === null ? store.halls.get(lecture.hall) : undefined;
    return (hall ? receiver.live.list(hall.key, lecture.key) : [])
      .map((board) => ({ ...board, hidden: store.scenes.withholdsFrom(lecture, board.surface) }))
      .filter(({ hidden }) => !hidden || mayEdit(viewer, lecture.course))
      .sort((a, b) => a.surface.localeCompare(b.surface, 'en', { numeric: true }));
  }

  typed(app).get(
    '/api/lectures/:lecture/live',
    {
      config: { rateLimit },
      schema: {
        summary: "List a running lecture's boards as they are now",
        description: 'Ask again every few seconds. There are none while it is paused, or once it has ended.',
        tags,
        params: lectureParams,
        response: { 200: liveSchema },
      },
    },
    (request) => {
      const lecture = find.lecture(request);
      const boards = listBoards(request.viewer, lecture).map(({ surface, patches, hidden }) => {
        const query = new URLSearchParams({ v: patches[patches.length - 1].version });
        const image = `/api/lectures/${lecture.key}/live/${encodeURIComponent(surface)}/draft.webp?${query}`;
        return { surface, image, hidden };
      });
      return { boards };
    },
  );

  typed(app).get(
    '/api/lectures/:lecture/live/:surface/draft.webp',
    {
      config: { rateLimit },
      schema: {
        summary: 'Get a board as it is now',
        tags,
        params: lectureParams.extend({ surface: z.string() }),
        response: { 200: fileOf('image/webp', 'The latest draft, which is never to be cached')[200] },
      },
    },
    async (request, reply) => {
      const boards = listBoards(request.viewer, find.lecture(request));
      const board = boards.find(({ surface }) => surface === request.params.surface);
      return reply.type('image/webp').send(await assembleBoard(found(board, 'live board')));
    },
  );
}
