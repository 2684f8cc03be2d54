import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { parseJson, readText } from '../../../common/index.js';
import { LABEL_FILE_LIMIT } from './format.js';
import type { Origin } from './label-set.js';

/** Beside YOLO labels and class folders: what those have no place for, hidden from the tools that read them. */
export const SIDECAR = '.tafelbild-labels.json';

const schema = z.object({
  format: z.literal(1, 'a newer Tafelbild wrote this; upgrade'),
  pictures: z.array(
    z.object({
      /** The label file or the picture, relative to the sidecar. */
      at: z.string(),
      file: z.string().optional(),
      size: z.object({ width: z.number(), height: z.number() }).optional(),
      /** Known by their text, so that a label which a person has changed since is no longer the model's. */
      byModel: z.array(z.object({ text: z.string(), confidence: z.number().optional() })),
    }),
  ),
});

export type SidecarEntry = z.output<typeof schema>['pictures'][number];

export function readSidecar(folder: string): Map<string, SidecarEntry> {
  const file = join(folder, SIDECAR);
  const entries = existsSync(file) ? parseJson(readText(file, LABEL_FILE_LIMIT), file, schema).pictures : [];
  return new Map(entries.map((entry) => [entry.at, entry]));
}

export const formatSidecar = (pictures: SidecarEntry[]): string => JSON.stringify({ format: 1, pictures });

export function modelsPartOf(labels: (Origin & { text: string })[]): SidecarEntry['byModel'] {
  return labels.filter(({ by }) => by === 'model').map(({ text, confidence }) => ({ text, confidence }));
}

export function originIn(entry: SidecarEntry | undefined, text: string): Origin {
  const made = entry?.byModel.find((label) => label.text === text);
  return made ? { by: 'model', confidence: made.confidence } : { by: 'person' };
}
