import { isoOf } from '../capture/index.js';
import { readVersion } from '../common/index.js';
import type { ModelStore } from '../inference/index.js';
import { type Fault, MAX_UPCOMING, type Outbox, type UnreadableFiles, type Uplink } from '../sync/index.js';
import type { Clock } from './clock.js';
import type { ButtonAndLed } from './gpio/button-and-led.js';
import { isRoomy, measureDisk, readTemperature } from './health.js';
import type { KnownRoom } from './known-room.js';
import type { Hall } from './lecture/hall.js';
import type { RemoteSettings } from './remote-settings.js';
import { SECOND } from './setting-types.js';
import { gigabytes, type Status } from './status.js';
import type { Timetable } from './timetable/timetable.js';

const VERSION = readVersion();
const MACHINE_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

/** What a technician can do about a fault, by where it comes from. The disk's and the timetable's name their own. */
const FIXES = {
  camera: "check the camera's power, its cable and its address, or switch it off and on",
  outbox: 'make room on the card, or replace it if it is worn out',
  pipeline: 'it is tried again by itself. If it stays, restart the device and read "journalctl -u tafelbild"',
  pace: 'cool the device, give it a stronger power supply, or set a longer interval',
  room: 'turn the camera back, or open the aiming page and confirm the room again',
  unreadable: 'look at what was kept, and delete it',
};

/** The parts that a daemon has from its start. */
export interface DaemonParts {
  settings: RemoteSettings;
  knownRoom: KnownRoom;
  unreadable: UnreadableFiles;
  clock: Clock;
  timetable: Timetable;
  models: ModelStore;
  outbox: Outbox;
  uplink: Uplink;
  hall: Hall;
}

interface Moment {
  data: string;
  root: string;
  gpio?: ButtonAndLed;
  cameraFault?: string;
  isAiming: boolean;
}

const fault = (text: string | undefined | false, fix?: string): Fault[] => (text ? [{ text, fix }] : []);
const inUtc = (time: number): string => new Date(time).toISOString();

export function composeStatus(parts: DaemonParts, { data, root, gpio, cameraFault, isAiming }: Moment): Status {
  const { settings, knownRoom, unreadable, clock, timetable, models, outbox, uplink, hall } = parts;
  const { open, recorders, counts } = hall;
  const pace = open && recorders.at(-1)?.pace;
  const disk = measureDisk(data);
  // These stop the work. With the others, the device records on.
  const failures = [
    ...fault(open?.facts.is === 'recording' && cameraFault, FIXES.camera),
    ...fault(outbox.fault, FIXES.outbox),
    ...fault(recorders.find((recorder) => recorder.fault)?.fault, FIXES.pipeline),
  ];
  const faults = [
    ...fault(!isRoomy(disk, settings.config) && `The disk is full, with ${gigabytes(disk.freeBytes)} free: make room`),
    ...failures,
    ...fault(
      pace?.isLengthened && `The device is too slow for a still every ${pace.wanted} s, and takes fewer`,
      FIXES.pace,
    ),
    ...fault(timetable.trouble),
    ...fault(knownRoom.fault, FIXES.room),
    ...fault(unreadable.fault, FIXES.unreadable),
  ];
  const finishing = recorders.filter(({ lecture, isFinished }) => lecture !== open && !isFinished).length;
  const [next, slots] = [timetable.next(), timetable.upcoming().slice(0, MAX_UPCOMING)];
  const usual = open ? 'recording' : 'idle';
  return {
    device: settings.config.device,
    version: VERSION,
    state: open?.facts.is === 'paused' ? 'paused' : failures.length > 0 ? 'faulty' : usual,
    fault: faults.map(({ text }) => text).join('; ') || undefined,
    faults,
    lecture: open && { id: open.id, title: open.title },
    ...counts,
    lengthenedInterval: pace?.isLengthened ? pace.interval : undefined,
    finishing,
    unsent: outbox.unsent() + finishing,
    setAside: outbox.setAside(),
    connected: uplink.connected,
    camera: cameraFault ?? 'ok',
    room: knownRoom.report,
    isAiming,
    gpio: gpio?.describe() ?? 'not opened yet',
    isGpioWorking: gpio?.isWorking() ?? false,
    disk,
    temperatureCelsius: readTemperature(root),
    model: models.describe(),
    settings: settings.report,
    clock: clock.state,
    time: inUtc(Date.now()),
    timeZone: settings.config.timetable.timeZone ?? MACHINE_ZONE,
    upcoming: slots.map(({ title, start, end }) => ({ title, start: inUtc(start), end: inUtc(end) })),
    next: next && { title: next.title, start: isoOf({ seconds: next.start / SECOND, dated: true }) },
  };
}
