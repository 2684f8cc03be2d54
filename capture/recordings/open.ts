import { stat } from 'node:fs/promises';
import { openFolder, unreadable } from './folder.js';
import { joinParts } from './parts.js';
import type { Recording, RecordingOptions } from './recording.js';
import { openVideo } from './video.js';

/** Opens a folder of stills, or a video, or several as one. Throws an InputError if there is nothing to read. */
export async function openRecording(
  source: string | readonly string[],
  options: RecordingOptions = {},
): Promise<Recording> {
  const parts: Recording[] = [];
  for (const path of [source].flat()) parts.push(await openPart(path, options));
  return parts.length === 1 ? parts[0] : joinParts(parts, options.interval);
}

async function openPart(path: string, options: RecordingOptions): Promise<Recording> {
  const stats = await stat(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  return stats.isDirectory() ? openFolder(path, options) : openVideo(path, options);
}
