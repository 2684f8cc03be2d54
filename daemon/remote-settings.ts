import { join } from 'node:path';
import { z } from 'zod';
import { checked, InputError, type Log, messageOf } from '../common/index.js';
import { type HallStatus, readStored, type SentSettings, type UnreadableFiles } from '../sync/index.js';
import { cameraSeconds, type DeviceConfig, threshold } from './config.js';
import { REMOTE_SETTINGS_FILE } from './places.js';
import { DAY } from './setting-types.js';
import { StateFile } from './state-file.js';
import { fetchCalendar, isWebAddress } from './timetable/feed.js';
import { timetableSettings } from './timetable/settings.js';

const FORMAT = { schema: z.object({ revision: z.string(), values: z.unknown() }), steps: [] };
/** Seconds. A slip of the finger must not have every hall's camera run flat out. */
const LEAST_INTERVAL = 1;

/** Whoever gets hold of the collector must not get a shell in every hall, or more pictures. So this list is all. */
const remoteSchema = z.strictObject(
  {
    interval: cameraSeconds
      .refine((seconds) => seconds >= LEAST_INTERVAL, `use seconds, from ${LEAST_INTERVAL} up`)
      .optional(),
    threshold: threshold.optional(),
    timetable: timetableSettings('/'),
  },
  'only interval, threshold and timetable can be set from the collector',
);

/** The device's own config with the collector's values laid over it. Throws an InputError for a bad one. */
function overlay(own: DeviceConfig, values: unknown): DeviceConfig {
  const remote = checked(values, 'Its', remoteSchema);
  const { calendar, skip } = remote.timetable;
  if (calendar !== undefined && !isWebAddress(calendar)) {
    throw new InputError('Its  timetable.calendar names a file on the device: use an https: or webcal: address');
  }
  // The schema has filled in defaults for the others.
  const given = Object.entries(remote.timetable).filter(([key]) => key in Object(Object(values).timetable));
  return {
    ...own,
    camera: { ...own.camera, interval: remote.interval ?? own.camera.interval },
    // What the device's own file holds back stays held back.
    threshold: remote.threshold === undefined ? own.threshold : Math.max(remote.threshold, own.threshold ?? 0),
    timetable: { ...own.timetable, ...Object.fromEntries(given), skip: [...own.timetable.skip, ...skip] },
  };
}

/** What a daemon on this data folder goes by, for those who only look. */
export function withRemoteSettings(own: DeviceConfig, data: string): DeviceConfig {
  try {
    return overlay(own, readStored(join(data, REMOTE_SETTINGS_FILE), FORMAT)?.values ?? {});
  } catch {
    // The daemon does without them too, and reports that.
    return own;
  }
}

/** The few settings that the collector may change. They are taken all together or not at all, and outlive a restart. */
export class RemoteSettings {
  config: DeviceConfig;
  readonly #file: StateFile<SentSettings>;
  #refused?: { revision: string; reason: string };
  #checking?: { revision: string; stop: AbortController };

  constructor(
    private readonly own: DeviceConfig,
    private readonly options: { data: string; unreadable: UnreadableFiles; log: Log },
  ) {
    const { data, unreadable, log } = options;
    this.#file = new StateFile(join(data, REMOTE_SETTINGS_FILE), FORMAT, log);
    const config = unreadable.readOrPutAside(this.#file.path, () => overlay(own, this.#file.read()?.values ?? {}));
    if (!config) this.#file.value = undefined;
    this.config = config ?? own;
  }

  get report(): HallStatus['settings'] {
    const { camera, threshold = 0, timetable } = this.config;
    const { calendar, weekly } = timetable;
    return {
      revision: this.#file.value?.revision,
      refused: this.#refused,
      interval: camera.interval,
      threshold,
      weeklyEntries: weekly.length,
      calendar: calendar && (isWebAddress(calendar) ? new URL(calendar).host : 'a file on the device'),
    };
  }

  /** Tells whether `config` has changed. Settings that come again while they are checked, or after it, do nothing. */
  async take({ revision, values }: SentSettings): Promise<boolean> {
    if ([this.#file.value, this.#refused, this.#checking].some((known) => known?.revision === revision)) return false;
    const stop = new AbortController();
    this.close();
    this.#checking = { revision, stop };
    const config = await this.#check(values, stop.signal).catch((error) => messageOf(error).replace(/^Its +/gm, ''));
    if (stop.signal.aborted) return false;
    this.#checking = undefined;
    if (typeof config === 'string') {
      this.#refused = { revision, reason: config };
      this.options.log.warn({ reason: config }, "the collector's settings are refused");
      return false;
    }
    [this.config, this.#refused] = [config, undefined];
    this.#file.set({ revision, values });
    this.options.log.info({ settings: this.report }, "the collector's settings are taken");
    return true;
  }

  close(): void {
    this.#checking?.stop.abort();
  }

  async #check(values: unknown, signal: AbortSignal): Promise<DeviceConfig> {
    const config = overlay(this.own, values);
    const wanted = remoteSchema.parse(values).threshold;
    if (wanted !== undefined && wanted !== config.threshold) {
      throw new InputError(
        `threshold is ${wanted}: use ${config.threshold} or more, as the device's own config has it`,
      );
    }
    // A mistyped address would take a term's lectures off the timetable.
    const { calendar, ...filter } = config.timetable;
    if (calendar !== undefined && ![this.config, this.own].some(({ timetable }) => timetable.calendar === calendar)) {
      await fetchCalendar(calendar, { filter, period: { from: Date.now(), to: Date.now() + DAY }, signal });
    }
    return config;
  }
}
