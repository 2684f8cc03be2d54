import { createHash } from 'node:crypto';
import { z } from 'zod';
import { count, name, text } from './fields.js';
import { aimingSchema, fleetFields, settingsSchema } from './fleet.js';

/** Holds for a page, and for a message that is too long for one packet. */
export const MAX_PAGE_BYTES = 16 * 2 ** 20;
export const MAX_MODEL_BYTES = 64 * 2 ** 20;
/** With its topic, a chunk passes a broker that limits packets to 64 KB. */
export const MAX_CHUNK_BYTES = 48 * 2 ** 10;

/** A hall repeats its status so often. */
export const HEARTBEAT_MS = 30_000;

export const sha256Of = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex');

const point = z.tuple([z.number(), z.number()]).readonly();

export const blobSchema = z.object({ sha256: z.string().regex(/^[0-9a-f]{64}$/), bytes: z.int().positive() });
/** Bytes that travel in chunks, named by their hash. */
export type BlobName = z.infer<typeof blobSchema>;
export const blobNameOf = (bytes: Uint8Array): BlobName => ({ sha256: sha256Of(bytes), bytes: bytes.length });

export const lectureSchema = z.object({
  id: z.string().regex(/^[a-z0-9][\w.-]{0,119}$/i, 'use up to 120 letters, digits, dots, dashes and underscores'),
  title: text,
  course: text.optional(),
  room: text,
  startedAt: z.iso.datetime({ offset: true }),
});
/** `id` must be unique among all halls. */
export type LectureHeader = z.infer<typeof lectureSchema>;

/** More cells than the largest page has along a side. */
const cells = z.int().min(1).max(4096);

/** When the ink in each cell of a board's page was first seen. `runs` are pairs: a cell, row by row, and a length. */
export const growthSchema = z.object({
  columns: cells,
  rows: cells,
  steps: z.array(z.object({ seconds: z.number(), runs: z.array(count) })).min(2),
});
export type Growth = z.infer<typeof growthSchema>;

const sceneSchema = z.object({
  id: name,
  revision: count,
  kind: z.enum(['board', 'slide']),
  surface: text,
  from: z.number(),
  to: z.number(),
  spans: z.array(point),
  stills: z.array(name),
  interest: z.number(),
  parts: z.object({
    content: z.number(),
    dwell: z.number(),
    attention: z.number(),
    revisits: z.number(),
    marked: z.number(),
  }),
  page: blobSchema,
  /** No page is refused for its map. */
  growth: growthSchema.optional().catch(undefined),
});
export type SceneHeader = z.infer<typeof sceneSchema>;
/** A scene with its page as JPEG. */
export type OutgoingScene = Omit<SceneHeader, 'page'> & { page: Uint8Array };

const compositionSchema = z.object({
  still: name,
  seconds: z.number(),
  people: z.array(
    z.object({ score: z.number(), corners: z.tuple([point, point, point, point]).readonly(), near: z.array(name) }),
  ),
  boards: z.array(z.object({ name, state: z.enum(['empty', 'partial', 'full']), ink: z.number() })),
  screens: z.array(z.object({ name, slide: name.nullable() })),
});
export type Composition = z.infer<typeof compositionSchema>;

/** What was held back, too far away or skipped. A later one with the same id takes its place. */
const warningSchema = z.object({
  id: name,
  code: text,
  message: text,
  from: z.number().optional(),
  to: z.number().optional(),
});
export type Warning = z.infer<typeof warningSchema>;

const warningsSchema = z.object({
  /** Tells which is later: first the lecture's revision, which outlives a restart, and then the warnings' own. */
  revision: z.tuple([count, count]),
  items: z.array(warningSchema),
});
export type RevisedWarnings = z.infer<typeof warningsSchema>;

/** What a hall sends. Each message names its lecture in full, so that it can be stored whatever came before. */
export const hallMessageSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('lecture'), lecture: lectureSchema, revision: count }),
  z.object({ kind: z.literal('scene'), lecture: lectureSchema, scene: sceneSchema }),
  z.object({
    kind: z.literal('compositions'),
    lecture: lectureSchema,
    compositions: z.array(compositionSchema),
    /** They have no kind of their own, because a collector of 0.1.0 refuses a new kind but passes over a new field. */
    warnings: warningsSchema.optional(),
  }),
  z.object({ kind: z.literal('end'), lecture: lectureSchema }),
]);
export type HallMessage = z.infer<typeof hallMessageSchema>;

/** What the collector sends. */
export const modelMessageSchema = z.object({ kind: z.literal('model'), name, file: blobSchema, details: z.unknown() });
export interface Model {
  name: string;
  bytes: Uint8Array;
  /** Any JSON that should travel with the file, such as its card. */
  details?: unknown;
}

/** Asks the other side to keep a message. One that is too long for a packet is named under `long` instead. */
const offerSchema = z.object({
  id: z.string().max(64),
  attempt: count,
  message: z.unknown().optional(),
  long: blobSchema.optional(),
  /** Given while the sender works off a backlog: how many messages wait, with this one. */
  backlog: count.optional(),
});
export type Offer = z.infer<typeof offerSchema>;

const verdictSchema = z.discriminatedUnion('is', [
  z.object({ is: z.literal('stored') }),
  z.object({ is: z.literal('refused'), reason: text }),
  z.object({ is: z.literal('later'), reason: text }),
  z.object({ is: z.literal('wanted'), sha256: z.string(), ranges: z.array(z.tuple([count, count])) }),
]);
export type Verdict = z.infer<typeof verdictSchema>;
const receiptSchema = offerSchema.pick({ id: true, attempt: true }).and(verdictSchema);
export type Receipt = z.infer<typeof receiptSchema>;

const statusSchema = z.object({
  /** `idle`, `recording`, `paused` or `faulty`. */
  state: text,
  /** What is wrong, if anything. A device can have a fault and go on recording. */
  fault: text.optional(),
  lecture: z.object({ id: text, title: text }).optional(),
  /** `ok`, or what is wrong with it. */
  camera: text.optional(),
  disk: z.object({ freeBytes: z.number(), totalBytes: z.number() }).optional(),
  temperatureCelsius: z.number().optional(),
  model: text.optional(),
  stills: count.optional(),
  dropped: count.optional(),
  unsent: count.default(0),
  setAside: count.default(0),
  ...fleetFields,
});
export type HallStatus = z.infer<typeof statusSchema>;
/** The uplink adds the outbox's counts. */
export type StatusReport = Omit<HallStatus, 'unsent' | 'setAside'>;

/** `stopped` is a goodbye; `offline` is the broker's word for a device that vanished. */
const presenceSchema = z.object({ is: z.enum(['online', 'stopped', 'offline']) });
export type Presence = z.infer<typeof presenceSchema>['is'];

export const commandSchema = z.object({
  id: z.string().max(64).optional(),
  /** `rollback` goes back to the model that was in use before. */
  command: z.enum(['start', 'stop', 'mark', 'pause', 'resume', 'status', 'rollback']),
  title: text.optional(),
  course: text.optional(),
});
export type DeviceCommand = Omit<z.infer<typeof commandSchema>, 'id'>;

const responseSchema = z.object({
  id: z.string().max(64).optional(),
  ok: z.boolean(),
  error: text.optional(),
  status: statusSchema.optional(),
});
export type CommandResponse = Omit<z.infer<typeof responseSchema>, 'id'>;

/** Every topic below a hall, with its JSON payload. `up` leaves the hall and `down` enters it; chunks are raw bytes. */
export const payloads = {
  'up/offer': offerSchema,
  'up/receipt': receiptSchema,
  'up/status': statusSchema,
  'up/presence': presenceSchema,
  'up/response': responseSchema,
  'up/aiming': aimingSchema,
  'up/live': offerSchema,
  'down/live': receiptSchema,
  'down/offer': offerSchema,
  'down/receipt': receiptSchema,
  'down/command': commandSchema,
  'down/settings': settingsSchema,
};
export type Channel = keyof typeof payloads;
export type Payload<Name extends Channel> = z.infer<(typeof payloads)[Name]>;

export function parseJson(bytes: Buffer | string): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}

/** The first thing that is wrong, in one line. */
export function reasonOf({ issues: [issue] }: z.ZodError): string {
  return `${issue?.path.join('.') || 'message'}: ${issue?.message}`;
}
