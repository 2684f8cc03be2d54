import { type Detector, openDetector } from './detector/detector.js';
import type { NetworkOptions } from './detector/network.js';
import { openTextDetector, type TextDetector } from './text-detector.js';

/** The two networks that every device has: one finds people, and one writing. */
export interface Detectors {
  detector: Detector;
  text: TextDetector;
  close(): Promise<void>;
}

export async function openDetectors(options: NetworkOptions = {}): Promise<Detectors> {
  const detector = await openDetector(options);
  // That the provider is missing has been said by now.
  const text = await openTextDetector({ ...options, log: undefined });
  return { detector, text, close: async () => void (await Promise.all([detector.close(), text.close()])) };
}
