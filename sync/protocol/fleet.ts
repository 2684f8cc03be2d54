import { z } from 'zod';
import { count, text } from './fields.js';

// What lets a collector look after its halls. Devices and collectors of 0.1.0 know none of it, and pass over it.

/** More than a day's lectures: a hall that is away for longer has been reported as silent. */
export const MAX_UPCOMING = 12;

const moment = z.iso.datetime({ offset: true });
const revision = z.string().max(64);

const faultSchema = z.object({ text, fix: text.optional() });
/** `fix` is left out where the text names it. */
export type Fault = z.infer<typeof faultSchema>;

/** The part of a hall's status that its own page on the collector shows. */
export const fleetFields = {
  version: text.optional(),
  /** `ok`, `unsynchronised` or `unset`, and what the clock shows. */
  clock: text.optional(),
  time: moment.optional(),
  /** The one that the timetable goes by. */
  timeZone: text.optional(),
  /** What `fault` says in one line. */
  faults: z.array(faultSchema).max(16).optional(),
  /** The scheduled lecture that is on, and the next ones. */
  upcoming: z
    .array(z.object({ title: text, start: moment, end: moment }))
    .max(64)
    .optional(),
  /** No corner and no picture: only whether each surface is `good`, `marginal` or `too far`, and that in words. */
  room: z
    .object({
      isConfirmed: z.boolean(),
      surfaces: z.array(z.object({ name: text, verdict: text, line: text })).max(64),
    })
    .optional(),
  /** Whether the aiming page is open. */
  isAiming: z.boolean().optional(),
  /** Those in use. `revision` names the collector's share in them, and `refused` the last that it sent in vain. */
  settings: z
    .object({
      revision: revision.optional(),
      refused: z.object({ revision, reason: text }).optional(),
      interval: z.number(),
      threshold: z.number(),
      weeklyEntries: count,
      /** Its host alone, since a feed's path is often its password. */
      calendar: text.optional(),
    })
    .optional(),
};

/** All that the collector sets, each time in full. The device alone decides what `values` may hold. */
export const settingsSchema = z.object({ revision, values: z.unknown() });
export type SentSettings = z.infer<typeof settingsSchema>;

/** An admin will follow it, so it can only be the aiming page of a machine that is named by its number. */
const aimingLink = z.string().regex(/^http:\/\/([\d.]{7,15}|\[[\da-f:]+\]):\d{1,5}\/\?token=[\w-]{1,64}$/);
/** The ways to an aiming page that was opened by the button. None, once one of them has been used. */
export const aimingSchema = z.object({ links: z.array(aimingLink).max(16) });
