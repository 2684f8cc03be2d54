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
  if (presence === null) return { text: t('Never seen'), tone: 'plain' };
  if (alert === 'silent') return { text: t('Silent'), tone: 'danger' };
  if (presence !== 'online')
    return { text: presence === 'stopped' ? t('Switched off') : t('Offline'), tone: 'warning' };
  if (status?.state === 'faulty' || status?.fault) return { text: t('Faulty'), tone: 'danger' };
  if (status?.state === 'recording') return { text: t('Recording'), tone: 'live' };
  if (status?.isAiming) return { text: t('Being aimed'), tone: 'warning' };
  return status?.state === 'paused' ? { text: t('Paused'), tone: 'warning' } : { text: t('Ready'), tone: 'good' };
}

function contactOf(lastContact: string | null): string {
  if (lastContact === null) return '–';
  const seconds = Math.max(0, (Date.now() - Date.parse(lastContact)) / 1000);
  const days = Math.floor(seconds / 86_400);
  return days >= 2 ? t('{count} days ago', { count: days }) : t('{duration} ago', { duration: durationOf(t, seconds) });
}

/** By the column's name. */
export function describeReadings(hall: HallShape): Record<string, Reading> {
  const { lastContact, alert, status } = hall;
  const { disk, unsent, setAside } = status ?? {};
  // Nobody knows how the camera of a hall without power is.
  const { camera, temperatureCelsius: heat } = (isThere(hall) && status) || {};
  return {
    [t('Last contact')]: { text: contactOf(lastContact), isWorrying: alert === 'silent' },
    [t('Camera')]: { text: camera ?? '–', isWorrying: camera !== undefined && camera !== 'ok' },
    [t('Disk')]: {
      text: disk ? t('{gigabytes} GB free', { gigabytes: t.number(disk.freeBytes / 1e9, 1) }) : '–',
      isWorrying: disk && disk.freeBytes < LOW_DISK_SHARE * disk.totalBytes,
    },
    [t('Temperature')]: {
      text: heat === undefined ? '–' : `${Math.round(heat)} °C`,
      isWorrying: (heat ?? 0) >= HOT_CELSIUS,
    },
    [t('Backlog')]: {
      text: `${unsent ?? '–'}${setAside ? `, ${t('{count} set aside', { count: setAside })}` : ''}`,
      isWorrying: Boolean(setAside),
    },
  };
}

/** The clock's state, and how far it is from the collector's. */
export function describeClock(hall: HallShape): Reading {
  const { clock, time, timeZone } = hall.status ?? {};
  if (!isThere(hall) || !clock || !time || !hall.lastContact) return { text: '–' };
  const ahead = (Date.parse(time) - Date.parse(hall.lastContact)) / 1000;
  const duration = durationOf(t, Math.abs(ahead));
  const trouble = joined(
    clock !== 'ok' && (clock === 'unset' ? t('never set') : t('not confirmed by a time server')),
    clock !== 'unset' &&
      Math.abs(ahead) > CLOCK_SLACK_SECONDS &&
      (ahead > 0 ? t('{duration} fast', { duration }) : t('{duration} slow', { duration })),
  );
  if (!trouble) return { text: joined(t('right [clock]'), timeZone) };
  return { text: t('{trouble}: let the device reach a time server (UDP port 123)', { trouble }), isWorrying: true };
}

/** What a technician should know of a hall that no column shows. */
export function listConcerns(hall: HallShape): string[] {
  const isTooFar = hall.status?.room?.surfaces.some(({ verdict }) => verdict === 'too far');
  const concerns = {
    [t('Settings refused')]: hall.settingsState === 'refused',
    [t('Camera too far away')]: isTooFar,
    [t('Clock in doubt')]: describeClock(hall).isWorrying,
  };
  return Object.entries(concerns).flatMap(([text, applies]) => (applies ? text : []));
}

/** Lower for a hall that a technician should see sooner. */
export function urgencyOf(hall: HallShape): number {
  if (describeState(hall).tone === 'danger') return 0;
  const isWorrying = Object.values(describeReadings(hall)).some((reading) => reading.isWorrying);
  return isWorrying || listConcerns(hall).length > 0 || hall.presence === 'offline' ? 1 : 2;
}
