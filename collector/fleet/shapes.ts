import { z } from 'zod';

/** A packet of this size passes every broker. */
export const MAX_SETTINGS_BYTES = 32 * 2 ** 10;

const word = z.string().max(2000);
const words = z.union([word, z.array(word)]);
const only = (keys: string) => `only ${keys} can be set from here; the rest is in the device's own config`;

const weeklyEntry = z.strictObject({
  day: words,
  from: word,
  to: word,
  course: word,
  title: word.optional(),
  first: word.optional(),
  last: word.optional(),
  except: words.optional(),
});
export type WeeklyEntry = z.infer<typeof weeklyEntry>;

/** Only the form is checked here. What the values may be is for the device to say. */
export const changeSchema = z
  .strictObject(
    {
      interval: z.number().nullish().describe('Seconds between stills'),
      threshold: z.number().nullish().describe("From 0 to 1, and no lower than the device's own"),
      timetable: z
        .strictObject(
          {
            timeZone: word.nullish(),
            weekly: z.array(weeklyEntry).nullish(),
            calendar: word.nullish().describe("A web address. `{hall}` stands for the hall's name, also in `room`"),
            room: words.nullish(),
            skip: words.nullish().describe("Added to the device's own"),
            coursePattern: word.nullish(),
            overrun: word.nullish(),
          },
          only("the timetable's own keys"),
        )
        .nullish(),
    },
    only('interval, threshold and timetable'),
  )
  .describe("As in `device.yaml`. A key that is left out stays as it is, and `null` goes back to the device's own");
export type SettingsValues = z.infer<typeof changeSchema>;

export const settingsSchema = z
  .object({
    state: z
      .enum(['own', 'waiting', 'taken', 'refused', 'unsupported'])
      .describe('`own` if nothing is set from here, and `unsupported` while the device is too old to take any'),
    values: changeSchema.describe('What was last asked of the hall'),
    refusal: z.string().optional().describe("The device's reason. It goes on with the settings that it had"),
  })
  .meta({ id: 'HallSettings' });
export type SettingsShape = z.infer<typeof settingsSchema>;

export const faultSchema = z.object({
  text: z.string(),
  fix: z.string().nullable().describe('Null where the text names it'),
  since: z.string(),
  until: z.string().nullable().describe('Null while it lasts'),
  times: z.int().describe('How often it has begun'),
});
export type FaultShape = z.infer<typeof faultSchema>;
