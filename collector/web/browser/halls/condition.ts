import { durationOf } from '../../../notebooks/captions.js';
import type { HallShape } from '../../../server/api/shapes.js';

/** A Raspberry Pi slows down at 80 °C. */
const HOT_CELSIUS = 75;
const LOW_DISK_SHARE = 0.1;

export type Tone = 'danger' | 'warning' | 'live' | 'good' | 'plain';

/** One cell of a hall's row. */
export interface Reading {
  text: string;
  isWorrying?: boolean;
}

export function describeState({ presence, alert, status }: HallShape): { text: string; tone: Tone } {
  if (presence === null) return { text: 'Never seen', tone: 'plain' };
  if (alert === 'silent') return { text: 'Silent', tone: 'danger' };
  if (presence !== 'online') return { text: presence === 'stopped' ? 'Switched off' : 'Offline', tone: 'warning' };
  if (status?.state === 'faulty' || status?.fault) return { text: 'Faulty', tone: 'danger' };
  if (status?.state === 'recording') return { text: 'Recording', tone: 'live' };
  return status?.state === 'paused' ? { text: 'Paused', tone: 'warning' } : { text: 'Ready', tone: 'good' };
}

function contactOf(lastContact: string | null): string {
  if (lastContact === null) return '–';
  const seconds = Math.max(0, (Date.now() - Date.parse(lastContact)) / 1000);
  const days = Math.floor(seconds / 86_400);
  return `${days >= 2 ? `${days} days` : durationOf(seconds)} ago`;
}

/** By the column's name. */
export function describeReadings({ lastContact, alert, status }: HallShape): Record<string, Reading> {
  const { camera, disk, temperatureCelsius: heat, unsent, setAside } = status ?? {};
  return {
    'Last contact': { text: contactOf(lastContact), isWorrying: alert === 'silent' },
    Camera: { text: camera ?? '–', isWorrying: camera !== undefined && camera !== 'ok' },
    Disk: {
      text: disk ? `${(disk.freeBytes / 1e9).toFixed(1)} GB free` : '–',
      isWorrying: disk && disk.freeBytes < LOW_DISK_SHARE * disk.totalBytes,
    },
    Temperature: { text: heat === undefined ? '–' : `${Math.round(heat)} °C`, isWorrying: (heat ?? 0) >= HOT_CELSIUS },
    Backlog: { text: `${unsent ?? '–'}${setAside ? `, ${setAside} set aside` : ''}`, isWorrying: Boolean(setAside) },
  };
}

/** Lower for a hall that a technician should see sooner. */
export function urgencyOf(hall: HallShape): number {
  if (describeState(hall).tone === 'danger') return 0;
  const isWorrying = Object.values(describeReadings(hall)).some((reading) => reading.isWorrying);
  return isWorrying || hall.presence === 'offline' ? 1 : 2;
}
