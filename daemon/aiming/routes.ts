import { z } from 'zod';
import { InputError } from '../../common/index.js';
import { formatRoom, parseRoom, surfaceName } from '../../inference/index.js';
import type { KnownRoom } from '../known-room.js';
import type { Draft } from './draft.js';
import { frameQuad, placeInWindow, takeFromWindow } from './framing.js';
import type { Framing } from './messages.js';
import { drawStill, drawView, drawWindow, judgeFocus } from './pictures.js';
import type { Route } from './server.js';
import type { Viewfinder } from './viewfinder.js';

const share = z.number().min(-1).max(2);
const place = z.tuple([share, share]);
const direction = z.tuple([share, share, share]);
const windowSchema = z
  .string()
  .transform((text): unknown => JSON.parse(text))
  .pipe(z.tuple([direction, direction, direction, direction]));

const newShape = z.object({ kind: z.enum(['board', 'screen', 'blanked']), at: place });
const labels = z.object({ name: surfaceName.optional(), kind: z.enum(['board', 'screen']).optional() });
const framingSchema = z.object({ window: windowSchema, corners: z.tuple([place, place, place, place]) });
const zoomSchema = z.object({ zoomOut: z.coerce.number().min(0).max(8).default(0) });

/** What the phone can see and change of the room. */
export function roomRoutes(viewfinder: Viewfinder, knownRoom: KnownRoom): Record<string, Route> {
  function draft(): Draft {
    if (!viewfinder.draft) throw new InputError('The room has not been surveyed yet: wait a moment');
    return viewfinder.draft;
  }
  const find = (id: number) => draft().find(id);

  return {
    'GET /api/live.jpg': () => drawStill(viewfinder.still, viewfinder.draft?.room),
    'POST /api/survey': () => void viewfinder.survey(),
    'PUT /api/mirror': ({ input }) => draft().setMirror(z.object({ mirror: z.boolean() }).parse(input).mirror),
    async 'POST /api/confirm'() {
      const { room, revision } = draft();
      if (room.surfaces.length === 0) throw new InputError('A room without a board or a screen gives no page: add one');
      // What could not be read back must not replace a file that can.
      await knownRoom.confirm(parseRoom(formatRoom(room), 'The room'));
      draft().isConfirmed = draft().revision === revision;
    },

    'POST /api/shapes'({ input }) {
      const { kind, at } = newShape.parse(input);
      return { id: draft().add(kind, at).id };
    },
    'PATCH /api/shapes/:id': ({ id, input }) => draft().label(find(id), labels.parse(input)),
    'DELETE /api/shapes/:id': ({ id }) => draft().remove(find(id)),
    'POST /api/shapes/:id/turn': ({ id }) => draft().turn(find(id)),
    'GET /api/shapes/:id/view.jpg': ({ id }) => drawView(viewfinder.still, draft(), find(id)),
    'GET /api/shapes/:id/focus': ({ id }) => judgeFocus(viewfinder.still, draft(), find(id)),

    'GET /api/shapes/:id/framing'({ id, input }): Framing {
      const quad = draft().quadOf(find(id));
      const window = frameQuad(quad, zoomSchema.parse(input).zoomOut);
      return { window: JSON.stringify(window), corners: placeInWindow(window, quad, draft().room.mirror) };
    },
    'PUT /api/shapes/:id/framing'({ id, input }) {
      const { window, corners } = framingSchema.parse(input);
      draft().move(find(id), takeFromWindow(window, corners, draft().room.mirror));
    },
    'GET /api/shapes/:id/window.jpg': ({ id, input }) =>
      drawWindow(viewfinder.still, draft(), find(id), z.object({ window: windowSchema }).parse(input).window),
  };
}
