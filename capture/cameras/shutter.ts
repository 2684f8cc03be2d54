/** Larger than any camera's still. Beyond it, the source is sending something else, such as a video. */
export const MAX_STILL_BYTES = 64 * 1024 * 1024;

/** What is amiss with a camera that still gives pictures. The text goes on from "The camera". */
export interface Advice {
  text: string;
  fix: string;
}

export interface Shot {
  bytes: Uint8Array;
  /** The picture is good, but something went wrong that a technician must know of. */
  trouble?: string;
  advice?: Advice[];
}

/** What a driver makes of its camera for the length of one recording. After a failed `take` it must work again. */
export interface Shutter {
  /** Rejects soon after the signal aborts. */
  take(signal: AbortSignal): Promise<Shot>;
  /** After a failed `take`: what the camera itself says is wrong. */
  diagnose?(): Promise<string | undefined>;
  /** Leaves no child running and no picture behind. */
  close?(): Promise<void>;
}

export interface Driver {
  /** How long one still may take before the camera counts as hung. */
  timeoutSeconds: number;
  /** The pictures come at the camera's own pace, whatever the interval. */
  keepsOwnPace?: boolean;
  open(): Shutter;
}
