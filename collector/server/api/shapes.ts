import { z } from 'zod';
import { faultSchema, settingsSchema } from '../../fleet/shapes.js';

// What the API answers. The OpenAPI description, the web page and `pull` all take their types from here.

const path = z.string().describe('A path on this collector');
const seconds = z.number().describe('Seconds from the first still');
const deckPageId = z.union([z.int(), z.string()]).describe("A page number, or a picture's name without its ending");
const courseName = z.object({ id: z.string(), name: z.string() });

export const courseSchema = courseName
  .extend({
    holds: z.boolean().describe('Whether new notebooks wait for the lecturer to release them'),
    lectures: z.int(),
    lastStartedAt: z.string().nullable(),
    mayEdit: z.boolean(),
  })
  .meta({ id: 'Course' });
export type CourseShape = z.infer<typeof courseSchema>;

export const lectureSchema = z
  .object({
    id: z.string(),
    title: z.string(),
    course: courseName.nullable(),
    room: z.string(),
    startedAt: z.string().describe("ISO 8601, with the hall's offset"),
    state: z.enum(['running', 'finished']).describe('Finished once the last scene is here'),
    released: z.boolean(),
    edition: z.string().describe('Changes whenever the notebook does'),
    boards: z.int(),
    slides: z.int(),
    cover: path.nullable().describe('The page of most interest'),
    crispCover: z.string().nullable().describe("The deck's page for the cover, if it has one"),
    mayEdit: z.boolean(),
  })
  .meta({ id: 'Lecture' });
export type LectureShape = z.infer<typeof lectureSchema>;

export const sceneSchema = z
  .object({
    id: z.string(),
    kind: z.enum(['board', 'slide']),
    from: seconds,
    to: seconds,
    spans: z.array(z.tuple([seconds, seconds]).readonly()).describe('Each showing'),
    interest: z.number(),
    parts: z.record(z.string(), z.number()).describe('What the interest is made of'),
    deckPage: deckPageId.nullable(),
    hidden: z.boolean(),
    heading: z.string(),
    text: z.string().nullable().describe('Null until the page has been read'),
    image: path.describe('The photographed page, as JPEG'),
    width: z.int(),
    height: z.int(),
    crispImage: path.nullable().describe("The deck's page, as JPEG"),
    growth: path.nullable().describe('When each stroke of a board appeared. Null if that is not known'),
  })
  .meta({ id: 'Scene' });
export type SceneShape = z.infer<typeof sceneSchema>;

export const growthSchema = z
  .object({
    columns: z.int().describe('The page is divided into so many equal cells across'),
    rows: z.int().describe('And so many down'),
    steps: z
      .array(
        z.object({
          seconds,
          runs: z.array(z.int()).describe('Pairs: a cell, counted row by row from 0, and a length within its row'),
        }),
      )
      .describe('In the order of time: the cells whose ink was first seen then'),
  })
  .meta({ id: 'Growth' });
export type GrowthShape = z.infer<typeof growthSchema>;

export const liveSchema = z
  .object({
    boards: z.array(
      z.object({
        surface: z.string().describe("The board's name"),
        image: path.describe('Its draft, as WebP. The address changes whenever the draft does'),
        hidden: z.boolean().describe('Students do not get it, because one of its pages was hidden or deleted'),
      }),
    ),
  })
  .meta({ id: 'Live' });
export type LiveShape = z.infer<typeof liveSchema>;

const deckPageSchema = z
  .object({
    page: deckPageId,
    heading: z.string(),
    image: path,
    seconds: z.number().describe('How long it was up'),
    revisits: z.int(),
    skipped: z.boolean(),
    scenes: z.array(z.string()),
    boards: z.array(z.string()).describe('The scenes that were written meanwhile'),
  })
  .meta({ id: 'DeckPage' });
export type DeckPageShape = z.infer<typeof deckPageSchema>;

export const deckSchema = z
  .object({ id: z.string(), name: z.string(), pages: z.int(), uploadedAt: z.string() })
  .meta({ id: 'Deck' });
export type DeckShape = z.infer<typeof deckSchema>;

const warningSchema = z
  .object({
    code: z.string().describe('Its kind, such as `skipped`'),
    message: z.string().describe('Plain text'),
    from: seconds.optional(),
    to: seconds.optional(),
  })
  .meta({ id: 'Warning' });

export const notebookSchema = z
  .object({
    lecture: lectureSchema,
    scenes: z.array(sceneSchema),
    warnings: z.array(warningSchema).describe('What the device held back, could not read or skipped'),
    deck: deckSchema.extend({ matching: z.boolean().describe('Slides are still to be matched to it') }).nullable(),
    deckPages: z.array(deckPageSchema).describe('Empty until the lecture has finished and its slides are matched'),
  })
  .meta({ id: 'Notebook' });
export type NotebookShape = z.infer<typeof notebookSchema>;

export const marksSchema = z
  .array(z.tuple([z.number(), z.number(), z.number(), z.number()]).readonly())
  .describe('Where the words stand: x, y, width and height, as shares of the page');
export type MarksShape = z.infer<typeof marksSchema>;

export const hitSchema = z
  .object({
    lecture: lectureSchema.pick({ id: true, title: true, course: true, startedAt: true }),
    scene: sceneSchema,
    excerpt: z.array(z.object({ text: z.string(), matches: z.boolean() })).describe('Plain text, in pieces'),
    marks: marksSchema,
  })
  .meta({ id: 'Hit' });
export type HitShape = z.infer<typeof hitSchema>;

export const titleHitsSchema = z.object({
  courses: z.array(courseSchema.pick({ id: true, name: true })).describe('Those whose name has the words'),
  lectures: z.array(hitSchema.shape.lecture).describe('The latest of those whose title has the words'),
});
export type TitleHitsShape = z.infer<typeof titleHitsSchema>;

export const hallSchema = z
  .object({
    id: z.string(),
    site: z.string(),
    device: z.string(),
    presence: z.enum(['online', 'stopped', 'offline']).nullable().describe('Null until it first connects'),
    lastContact: z.string().nullable(),
    alert: z.enum(['silent', 'faulty']).nullable(),
    status: z
      .looseObject({
        state: z.string(),
        fault: z.string().optional(),
        lecture: z.object({ id: z.string(), title: z.string() }).optional(),
        camera: z.string().optional(),
        disk: z.object({ freeBytes: z.number(), totalBytes: z.number() }).optional(),
        temperatureCelsius: z.number().optional(),
        model: z.string().optional(),
        unsent: z.int(),
        setAside: z.int(),
        version: z.string().optional(),
        clock: z.string().optional().describe('`ok`, `unsynchronised` or `unset`'),
        time: z.string().optional().describe('What its clock showed at the last contact'),
        timeZone: z.string().optional(),
        upcoming: z.array(z.object({ title: z.string(), start: z.string(), end: z.string() })).optional(),
        room: z
          .object({
            isConfirmed: z.boolean(),
            surfaces: z.array(z.object({ name: z.string(), verdict: z.string(), line: z.string() })),
          })
          .optional(),
        isAiming: z.boolean().optional(),
        settings: z
          .looseObject({
            interval: z.number(),
            threshold: z.number(),
            weeklyEntries: z.int(),
            calendar: z.string().optional(),
          })
          .optional()
          .describe('Those in use'),
      })
      .nullable()
      .describe('What it last reported, which says nothing of now unless it is online'),
    settingsState: settingsSchema.shape.state,
  })
  .meta({ id: 'Hall' });
export type HallShape = z.infer<typeof hallSchema>;

export const hallDetailsSchema = hallSchema
  .extend({
    isEnrolled: z.boolean(),
    lastLecture: lectureSchema.nullable(),
    lastPage: z.object({ lecture: lectureSchema, scene: sceneSchema }).nullable(),
    faults: z.array(faultSchema),
    settings: settingsSchema,
    aimingLinks: z.array(z.string()).describe('While its button has opened the aiming page, and nobody has come yet'),
  })
  .meta({ id: 'HallDetails' });
export type HallDetailsShape = z.infer<typeof hallDetailsSchema>;

export const enrolmentSchema = z
  .object({
    hall: z.string(),
    file: z.object({ name: z.string(), text: z.string() }),
    isLocal: z.boolean().describe("Whether only the collector's own machine can reach the broker"),
    isOutsideBroker: z.boolean().describe('Whether the broker has yet to be told of the password'),
  })
  .meta({ id: 'Enrolment' });
export type EnrolmentShape = z.infer<typeof enrolmentSchema>;

export const linkSchema = z
  .object({
    id: z.int(),
    role: z.enum(['student', 'lecturer']),
    label: z.string(),
    issuedAt: z.string(),
    url: z.string().nullish().describe("A lecturer's link is given only once, when it is issued"),
  })
  .meta({ id: 'Link' });
export type LinkShape = z.infer<typeof linkSchema>;

export const sessionSchema = z
  .object({
    role: z.enum(['nobody', 'student', 'lecturer', 'admin']),
    teaches: z.array(z.string()).describe('Ids of courses'),
    staffSignIn: z.string().optional().describe('Where admins sign in with OpenID Connect, if that is set up'),
  })
  .meta({ id: 'Session' });

/** What a person types as a name. */
export const nameSchema = z.string().trim().min(1, 'give a name').max(500);
