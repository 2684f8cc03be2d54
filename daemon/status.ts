import type { HallStatus } from '../sync/index.js';
import type { ClockState } from './clock.js';
import type { Signal } from './gpio/led.js';

/** What the collector is told, and what only someone at the device needs. */
export interface Status extends HallStatus {
  state: Exclude<Signal, 'aiming'>;
  device: string;
  /** Worked off in the open lecture, or else in the last one. */
  stills: number;
  dropped: number;
  /** In seconds, while the device cannot keep the interval that is set. */
  lengthenedInterval?: number;
  /** Lectures that have stopped, and whose last pages are still being made. Each also counts as unsent. */
  finishing: number;
  connected: boolean;
  clock: ClockState;
  gpio: string;
  isGpioWorking: boolean;
  next?: { title: string; start: string };
}

export const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(bytes < 1e9 ? 2 : 1)} GB`;

export function describeStatus(status: Status): string {
  const { state, fault, lecture, stills, dropped, finishing, unsent, setAside, disk, next, room, settings } = status;
  const also = (count: number, what: string): string => (count > 0 ? `, ${count} ${what}` : '');
  const rows = {
    State: `${state}${also(finishing, 'finishing')}`,
    Fault: fault,
    Lecture: lecture?.title,
    Stills: `${stills}${also(dropped, 'dropped')}`,
    Interval: status.lengthenedInterval && `lengthened to ${status.lengthenedInterval} s`,
    Unsent: `${unsent}${also(setAside, 'refused by the collector')}`,
    Broker: status.connected ? 'connected' : 'not connected: "tafelbild doctor" says why',
    Camera: status.camera,
    Room: room && `${room.isConfirmed ? 'confirmed' : 'surveyed'}: ${room.surfaces.map(({ name }) => name).join(', ')}`,
    'Aiming page': status.isAiming ? 'open' : undefined,
    Settings:
      settings?.revision && `in part from the collector: every ${settings.interval} s, threshold ${settings.threshold}`,
    GPIO: status.gpio,
    Clock: status.clock,
    Disk: disk && `${gigabytes(disk.freeBytes)} free`,
    Temperature: status.temperatureCelsius && `${status.temperatureCelsius} °C`,
    Model: status.model,
    Next: next && `${next.title} at ${next.start}`,
  };
  return Object.entries(rows)
    .flatMap(([name, value]) => (value ? `${name.padEnd(13)}${value.replace(/\p{Cc}+/gu, ' ')}` : []))
    .join('\n');
}
