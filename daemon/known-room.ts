import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, InputError, type Log, messageOf } from '../common/index.js';
import { legibilityOf, type PipelineOptions, type Room, readRoom, roomForSize, writeRoom } from '../inference/index.js';
import type { HallStatus, UnreadableFiles } from '../sync/index.js';
import type { DeviceConfig } from './config.js';
import { LAST_ROOM_FILE } from './places.js';

interface KnownRoomOptions {
  data: string;
  config: Pick<DeviceConfig, 'room'>;
  unreadable: UnreadableFiles;
  log: Log;
}

/** The device's room file: the one that the config names, or else the one in the data folder, confirmed or surveyed. */
export class KnownRoom {
  /** As it was last read. */
  room?: Room;
  /** For the collector: of the room that the last lecture used, or the next will. */
  report?: HallStatus['room'];
  /** Set while lectures have to do without the confirmed room. */
  fault?: string;
  readonly #file: string;
  #isLectureConfirmed = false;

  /** Throws if the config names a room that cannot be read. */
  constructor(private readonly options: KnownRoomOptions) {
    const { data, config } = options;
    this.#file = config.room ?? join(data, LAST_ROOM_FILE);
    if (config.room !== undefined) this.room = readRoom(config.room);
    this.#describe(this.read(), this.isConfirmed);
  }

  get isConfirmed(): boolean {
    return this.options.config.room !== undefined || this.room?.confirmed === true;
  }

  /** Someone may have changed the file since the last time. */
  read(): Room | undefined {
    const { config, log } = this.options;
    try {
      this.room = config.room === undefined ? this.#readLast() : readRoom(config.room);
    } catch (error) {
      log.warn({ cause: messageOf(error) }, 'the room file cannot be read any more: going by what it held');
    }
    return this.room;
  }

  /** A confirmed room is used as it is. Any other only gives the survey a start. */
  readForLecture(): Pick<PipelineOptions, 'room' | 'lastRoom'> {
    const room = this.read();
    this.#isLectureConfirmed = room?.confirmed === true;
    return { room: this.isConfirmed ? room : undefined, lastRoom: this.#readLast() };
  }

  /** Hears of the room that a lecture uses. A surveyed one is kept for the next, but never in place of a person's. */
  async keep(used: Room): Promise<void> {
    const known = this.read();
    const isGivenUp = this.#isLectureConfirmed && !used.confirmed;
    this.fault = isGivenUp ? 'The camera no longer shows the confirmed room, so the room is being guessed' : undefined;
    // A lecture in the dark must not wipe out what the others have shown.
    if (used.surfaces.length === 0) return;
    this.#describe(used, this.isConfirmed && !isGivenUp);
    if (this.isConfirmed) return;
    const blanked = known && roomForSize(known, used.size)?.blanked;
    await writeRoom(this.#file, { ...used, blanked }).catch((error) =>
      this.options.log.warn({ cause: messageOf(error) }, 'the room cannot be written'),
    );
  }

  async confirm(room: Room): Promise<void> {
    const confirmed = { ...room, confirmed: true };
    await writeRoom(this.#file, confirmed).catch((error) => {
      const isNamed = this.options.config.room !== undefined && codeOf(error) !== 'ENOSPC';
      const fix = isNamed
        ? 'remove "room" from the config, and restart the device'
        : 'check the card and its free room';
      throw new InputError(`${this.#file} cannot be written (${codeOf(error) ?? messageOf(error)}): ${fix}`);
    });
    [this.room, this.fault, this.#isLectureConfirmed] = [confirmed, undefined, false];
    this.#describe(confirmed, true);
  }

  #readLast(): Room | undefined {
    const file = join(this.options.data, LAST_ROOM_FILE);
    return existsSync(file) ? this.options.unreadable.readOrPutAside(file, () => readRoom(file)) : undefined;
  }

  #describe(room: Room | undefined, isConfirmed: boolean): void {
    const surfaces = room && legibilityOf(room).map(({ name, verdict, line }) => ({ name, verdict, line }));
    this.report = surfaces && { isConfirmed, surfaces };
  }
}

/** The config, with the data folder's room named in it if that is confirmed. It is for those who only look. */
export function withConfirmedRoom(config: DeviceConfig, data: string): DeviceConfig {
  const file = join(data, LAST_ROOM_FILE);
  try {
    return config.room === undefined && readRoom(file).confirmed ? { ...config, room: file } : config;
  } catch {
    // There is none, or the daemon will put it aside and say so.
    return config;
  }
}
