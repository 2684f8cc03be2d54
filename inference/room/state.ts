import { z } from 'zod';
import { stored } from '../checkpoint.js';

// What is remembered of the room during a lecture. A change here needs a migration in `checkpoint.ts`.

const { number, point, triple: direction, corners, size } = stored;
const circle = { centre: point, radius: number };
const projection = z.enum(['equidistant', 'equisolid']).optional();

const lens = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('flat'), fov: number, distortion: number.optional() }),
  z.object({ kind: z.literal('fisheye'), fov: number, projection, ...circle }),
  z.object({ kind: z.literal('dual-fisheye'), fov: number, projection, circles: z.array(z.object(circle)).readonly() }),
  z.object({
    kind: z.literal('equirectangular'),
    area: z.object({ left: number, top: number, width: number, height: number }).optional(),
  }),
]);

const surface = z.strictObject({
  name: z.string(),
  kind: z.enum(['board', 'screen']),
  corners,
  aspect: number.optional(),
});
const room = z.strictObject({
  size,
  lens,
  mirror: z.boolean(),
  surfaces: z.array(surface),
  stage: corners,
  blanked: z.array(corners).optional(),
  confirmed: z.boolean().optional(),
});

/** A room during a lecture, which may yet gain a surface. */
const surveyed = z.strictObject({
  room,
  /** The names of the surfaces on which no writing has been seen to come or go. */
  unused: z.array(z.string()),
  /** Every name that has been given. None is given twice, since a tracker knows its surface by it. */
  names: z.array(z.string()),
  /** Those of the unused that were in the hall in an earlier lecture. */
  remembered: z.array(z.string()).optional(),
  /** Too little has been written to tell whether the camera mirrors. */
  isMirrorInDoubt: z.boolean().optional(),
  /** Stills from all over the recording were looked at. */
  wasPreviewed: z.boolean().optional(),
  /** Format 1 wrote it. Nothing reads it. */
  isWaiting: z.boolean().optional(),
});

export const surveyorState = z.strictObject({
  /** Of the last still that has gone through the pipeline. */
  seconds: number,
  /** A room that was given, while the camera has not been moved. */
  calibrated: room.optional(),
  surveyed: surveyed.optional(),
  /** When to look for late surfaces next, and how long that is after the time before: 0 until the first. */
  look: z.strictObject({ at: number, after: number }),
});

export const followerState = z.strictObject({
  /** Where the surface is now, and where the room has it. */
  quad: z.tuple([direction, direction, direction, direction]).readonly(),
  corners,
  /** Of its view. */
  size,
  edges: z.array(z.strictObject({ at: point, normal: point })),
});

export type Surveyed = z.infer<typeof surveyed>;
export type SurveyorState = z.infer<typeof surveyorState>;
export type FollowerState = z.infer<typeof followerState>;
