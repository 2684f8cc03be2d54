import { z } from 'zod';

const platformCourse = {
  title: z.string().describe('What the platform calls its course'),
  platform: z.string().describe("The platform's host name"),
};

export const tieSchema = z.object({ id: z.int(), ...platformCourse, tiedAt: z.string() }).meta({ id: 'Tie' });
export type TieShape = z.infer<typeof tieSchema>;

export const tieOfferSchema = z
  .object({
    id: z.string().describe('Another launch in the same browser makes a new offer, and ends this one'),
    ...platformCourse,
    courses: z
      .array(z.object({ id: z.string(), name: z.string() }))
      .describe('Those that need no link from this browser'),
  })
  .meta({ id: 'TieOffer' });
export type TieOfferShape = z.infer<typeof tieOfferSchema>;
