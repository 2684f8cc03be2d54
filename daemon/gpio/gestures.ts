import type { DeviceCommand } from '../../sync/index.js';
import type { Gesture } from './button.js';

type Meanings = Partial<Record<Gesture, DeviceCommand['command']>>;

/** What each gesture means, by the state of the lecture. A long press is for the aiming page. */
const GESTURES: Record<'stopped' | 'recording' | 'paused', Meanings> = {
  stopped: { press: 'start', 'double press': 'start' },
  recording: { press: 'stop', 'double press': 'mark', hold: 'pause' },
  paused: { press: 'resume', 'double press': 'resume', hold: 'resume' },
};

export const commandFor = (gesture: Gesture, lecture: keyof typeof GESTURES = 'stopped') => GESTURES[lecture][gesture];
