import { z } from 'zod';

/** Free text is cut and not refused: no lecture should be lost to a calendar's long title. */
export const text = z.string().transform((value) => value.slice(0, 500));
export const name = z.string().min(1).max(1024);
export const count = z.int().nonnegative();
