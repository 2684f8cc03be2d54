import { durationOf, joined } from '../../../notebooks/captions.js';
import type { HallShape } from '../../../server/api/shapes.js';
import { t } from '../shell/index.js';

/** A Raspberry Pi slows down at 80 °C. */
const HOT_CELSIUS = 75;
const LOW_DISK_SHARE = 0.1;
/** Less may be a status's way over a slow link, and costs no lecture its beginning. */
const CLOCK_SLACK_SECONDS = 45;

export type Tone = 'danger' | 'warning' | 'live' | 'good' | 'plain';

/** One cell of a hall's row. */
export interface Reading {
  text: string;
  isWorrying?: boolean;
}

export const isThere = ({ presence, alert }: HallShape): boolean => presence === 'online' && alert !== 'silent';

export function describeState({ presence, alert, status }: HallShape): { text: string; tone: Tone } {
  if (presence === null) return { text: 'Never seen', tone: 'plain' };
  if (alert === 'silent') return { text: 'Silent', tone: 'danger' };
  if (presence !== 'online') return { text: presence === 'stopped' ? 'Switched off' : 'Offline', tone: 'warning' };
  if (status?.state === 'faulty' || status?.fault) return { text: 'Faulty', tone: 'danger' };
  if (status?.state === 'recording') return { text: 'Recording', tone: 'live' };
  if (status?.isAiming) return { text: 'Being aimed', tone: 'warning' };
  return status?.state === 'paused' ? { text: 'Paused', tone: 'warning' } : { text: 'Ready', tone: 'good' };
}

function contactOf(lastContact: string | null): string {
  if (lastContact === null) return '–';
  const seconds = Math.max(0, (Date.now() - Date.parse(lastContact)) / 1000);
  const days = Math.floor(seconds / 86_400);
  return `${days >= 2 ? `${days} days` : durationOf(t, seconds)} ago`;
}

/** By the column's name. */
export function describeReadings(hall: HallShape): Record<string, Reading> {
  const { lastContact, alert, status } = hall;
  const { disk, unsent, setAside } = status ?? {};
  // Nobody knows how the camera of a hall without power is.
  const { camera, temperatureCelsius: heat } = (isThere(hall) && status) || {};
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

/** The clock's state, and how far it is from the collector's. */
export function describeClock(hall: HallShape): Reading {
  const { clock, time, timeZone } = hall.status ?? {};
  if (!isThere(hall) || !clock || !time || !hall.lastContact) return { text: '–' };
  const ahead = (Date.parse(time) - Date.parse(hall.lastContact)) / 1000;
  const trouble = joined(
    clock !== 'ok' && (clock === 'unset' ? 'never set' : 'not confirmed by a time server'),
    clock !== 'unset' &&
      Math.abs(ahead) > CLOCK_SLACK_SECONDS &&
      `${durationOf(t, Math.abs(ahead))} ${ahead > 0 ? 'fast' : 'slow'}`,
  );
  if (trouble) return { text: `${trouble}: let the device reach a time server (UDP port 123)`, isWorrying: true };
  return { text: joined('right', timeZone) };
}

/** What a technician should know of a hall that no column shows. */
export function listConcerns(hall: HallShape): string[] {
  const isTooFar = hall.status?.room?.surfaces.some(({ verdict }) => verdict === 'too far');
  const concerns = {
    'Settings refused': hall.settingsState === 'refused',
    'Camera too far away': isTooFar,
    'Clock in doubt': describeClock(hall).isWorrying,
  };
  return Object.entries(concerns).flatMap(([text, applies]) => (applies ? text : []));
}

/** Lower for a hall that a technician should see sooner. */
export function urgencyOf(hall: HallShape): number {
  if (describeState(hall).tone === 'danger') return 0;
  const isWorrying = Object.values(describeReadings(hall)).some((reading) => reading.isWorrying);
  return isWorrying || listConcerns(hall).length > 0 || hall.presence === 'offline' ? 1 : 2;
}
