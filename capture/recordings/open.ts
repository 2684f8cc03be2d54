import { stat } from 'node:fs/promises';
import { openFolder, unreadable } from './folder.js';
import type { Recording, RecordingOptions } from './recording.js';
import { openVideo } from './video.js';

/** Opens a folder of stills, or a video. Throws an InputError if there is nothing to read. */
export async function openRecording(path: string, options: RecordingOptions = {}): Promise<Recording> {
  const stats = await stat(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  return stats.isDirectory() ? openFolder(path, options) : openVideo(path, options);
}
