import { existsSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { z } from 'zod';
import { name, section, wholeNumber } from '../setting-types.js';

const FOLDER_ADVICE = 'name a folder that exists, by its full path';
const folder = z
  .string(FOLDER_ADVICE)
  .refine((path) => isAbsolute(path) && statSync(path, { throwIfNoEntry: false })?.isDirectory(), FOLDER_ADVICE);

const PATH_ADVICE = 'name a file or a folder that exists, by its full path';
const paths = z
  .array(
    z.string(PATH_ADVICE).refine((path) => isAbsolute(path) && existsSync(path), PATH_ADVICE),
    'use a list, such as [/srv/exports]',
  )
  .default([]);

export const scriptSettings = section({
  /** Without it, the archive's scripts are off. */
  folder: folder.optional(),
  skeleton: folder.optional(),
  /** The least role that may run each script. The admin may run all. */
  allow: z
    .record(
      z.string(),
      z.enum(['student', 'lecturer', 'admin'], 'use student, lecturer or admin'),
      'put "script: role" below it',
    )
    .nullish()
    .transform((roles) => roles ?? {}),
  onNotebook: z.union([z.array(name), name.transform((one) => [one])], 'name a script, or a list of them').default([]),
  timeoutSeconds: wholeNumber(1, 60, 3600).default(60),
  maxOutputKilobytes: wholeNumber(1, 1024, 16_384).default(1024),
  // These hold for the scripts of pipelines too. The collector's unit has 2 GB for everything.
  memoryMegabytes: wholeNumber(16, 1536).default(1536),
  read: paths,
  write: paths,
  ports: z.array(wholeNumber(1, 443, 65_535), 'use a list, such as [443]').default([]),
});
