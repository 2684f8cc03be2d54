import { z } from 'zod';
import { count, name } from './fields.js';
import { blobSchema, type HallStatus } from './messages.js';

// The board, live. Drafts are offered as scenes are, but on topics of their own, which a collector of 0.1.0 passes over.

/** Ten times what a full board takes. */
export const MAX_DRAFT_BYTES = 512 * 2 ** 10;

const version = z.string().max(64);

export const draftSchema = z.object({
  lecture: name,
  surface: name,
  version,
  /** WebP. Without it, the board is no longer to be shown. */
  picture: blobSchema.optional(),
  /** Then the picture is a patch, to be laid over that version. */
  onto: z.object({ version, left: count, top: count }).optional(),
});
export type DraftMessage = z.infer<typeof draftSchema>;
export type OutgoingDraft = Omit<DraftMessage, 'picture'> & { picture?: Uint8Array };

/** The lecture whose boards may be shown. Both ends go by this, so a pause or a fault needs no message of its own. */
export const findLiveLecture = ({ state, lecture }: Pick<HallStatus, 'state' | 'lecture'>): string | undefined =>
  state === 'recording' ? lecture?.id : undefined;
