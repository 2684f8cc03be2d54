import type { Box, Size } from './picture.js';

/** One picture from the camera, still encoded. Its size is the upright one, after EXIF orientation. */
export interface Still extends Size {
  name: string;
  /** Since the lecture's first still. */
  seconds: number;
  bytes: Uint8Array;
  /** What is never looked at, in shares of its width and height. It is grey in every picture that is decoded. */
  blanked?: readonly Box[];
  /**
   * Of a video that is skimmed: whether these are the bytes of the still before, whether at least nothing has happened
   * since but in a window that never rests, and where the bytes may be out of date.
   */
  skimmed?: { isRepeat: boolean; hasRested: boolean; ignored: readonly Box[] };
}
