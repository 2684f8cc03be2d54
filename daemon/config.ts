import { existsSync } from 'node:fs';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { CAMERA_ADVICE, isCameraUrl } from '../capture/index.js';
import { flag, InputError, parseConfig, pemFile, readYamlText, section, wholeNumber } from '../common/index.js';
import { DEFAULT_SITE, hallAddress, isPem } from '../sync/index.js';
import { CONFIG_FILE, DATA_FOLDER } from './places.js';
import { cameraFrom, DAY, duration, HOUR, MINUTE, pathFrom, SECOND, typed, words } from './setting-types.js';
import { timetableSettings } from './timetable/settings.js';

const AIMING_PORT = 8360;

/** For reading a config that may leave these to another, or where they are not needed. */
export const STAND_INS = { camera: 'rpicam:', broker: 'mqtt://collector' };

const BROKER_ADVICE = 'use an address like mqtts://user:password@host:8883, as tafelbild enrol prints it';

const isBrokerUrl = (text: string): boolean => /^(mqtt|ws)s?:\/\/./i.test(text) && URL.canParse(text);
const hallName = typed(
  'use 1 to 64 characters, without "@" or invisible ones',
  (text) => /^[^@\p{C}]{1,64}$/u.exec(text)?.[0],
);
export const cameraSeconds = duration('use seconds, such as 2 or "2s"', { min: 1, max: DAY, bare: SECOND }).transform(
  (milliseconds) => milliseconds / SECOND,
);
export const threshold = typed('use a number from 0 to 1, such as 0.3', (text) => {
  const value = text ? Number(text.replace(',', '.')) : Number.NaN;
  return value >= 0 && value <= 1 ? value : undefined;
});
const pin = (usual: number) =>
  z.preprocess(
    (value) => (/^(false|none|off|no)$/i.test(String(value)) ? null : value),
    wholeNumber(0, usual, 1023).nullable().default(usual),
  );
/** It is no secret, so it may stand in the config itself, and one file is all that a device needs. */
const authority = z
  .string('name a PEM file')
  .refine((ca) => isPem(ca) || existsSync(ca), 'name a PEM file that exists, by its full path');
/** `camera: URL` is short for `camera: { url: URL }`. */
const orItsUrl = (value: unknown): unknown => (typeof value === 'string' ? { url: value } : value);

const schemaIn = (folder: string) =>
  section({
    device: hallName.optional(),
    site: hallName.default(DEFAULT_SITE),
    camera: z
      .preprocess(
        orItsUrl,
        section({
          url: typed(CAMERA_ADVICE, (text) => (isCameraUrl(text) ? cameraFrom(folder, text) : undefined)).optional(),
          interval: cameraSeconds.default(2),
          timeout: cameraSeconds.optional(),
          frozenAfter: wholeNumber(0, 16).optional(),
          mirror: flag.default(false),
        }),
      )
      .prefault({}),
    broker: z
      .preprocess(
        orItsUrl,
        section({
          url: typed(BROKER_ADVICE, (text) => (isBrokerUrl(text) ? text : undefined)).optional(),
          tls: section({ ca: authority.optional(), cert: pemFile.optional(), key: pemFile.optional() }),
        }),
      )
      .prefault({}),
    gpio: z
      .preprocess(
        (value) => (/^(false|none|off|no)$/i.test(String(value)) ? { button: null, led: null } : value),
        section({ button: pin(17), led: pin(27), chip: words('name a chip, such as gpiochip0').optional() }).refine(
          ({ button, led }) => button === null || button !== led,
          { path: ['led'], error: "use another pin than the button's" },
        ),
      )
      .prefault({}),
    timetable: timetableSettings(folder),
    lecture: section({
      endWhenEmpty: duration('use a time with its unit, such as 20 min', { min: SECOND, max: DAY }).default(
        20 * MINUTE,
      ),
      longest: duration('use a time with its unit, such as 6 h', { min: SECOND, max: DAY }).default(6 * HOUR),
    }),
    room: typed('name a room file that exists, as tafelbild calibrate writes it', (text) =>
      text && existsSync(pathFrom(folder, text)) ? pathFrom(folder, text) : undefined,
    ).optional(),
    aiming: section({
      host: typed("use one of this machine's IP addresses, or 0.0.0.0 for all", (text) =>
        isIP(text) ? text : undefined,
      ).default('0.0.0.0'),
      port: wholeNumber(0, AIMING_PORT, 65_535).default(AIMING_PORT),
    }),
    threshold: threshold.optional(),
    live: flag.default(true),
    provider: words('name an execution provider, such as cuda')
      .transform((name) => name?.toLowerCase())
      .optional(),
    keepStills: duration('use 0, or up to 90 days with the unit, such as 2 h', { max: 90 * DAY }).default(0),
    keepFreeMegabytes: wholeNumber(1, 200, 1e9).default(200),
  });

type Settings = z.output<ReturnType<typeof schemaIn>>;
/** Times are in milliseconds, but for the camera's, which are in seconds. */
export type DeviceConfig = Settings & { device: string; camera: { url: string }; broker: { url: string } };

/** What the command line says. It comes before the file. */
export interface DeviceFlags {
  data: string;
  config?: string;
  camera?: string;
  broker?: string;
  device?: string;
  site?: string;
  interval?: number;
  mirror?: boolean;
  room?: string;
}

export function parseDeviceConfig(text: string, file: string, flags: Partial<DeviceFlags> = {}): DeviceConfig {
  const settings = parseConfig(text, file, schemaIn(dirname(resolve(file))));
  const camera = flags.camera ?? settings.camera.url;
  const broker = flags.broker ?? settings.broker.url;
  const missing = [
    camera === undefined && `No camera is named: give --camera URL, or camera.url in ${file}`,
    camera !== undefined && !isCameraUrl(camera) && `--camera is of no known kind: ${CAMERA_ADVICE}`,
    broker === undefined && `No broker is named: give --broker URL, or broker.url in ${file}`,
    broker !== undefined && !isBrokerUrl(broker) && `--broker is not a broker's address: ${BROKER_ADVICE}`,
  ].filter(Boolean);
  if (camera === undefined || broker === undefined || missing.length > 0) throw new InputError(missing.join('\n'));
  const { interval = settings.camera.interval, mirror = settings.camera.mirror, room = settings.room } = flags;
  return {
    ...settings,
    ...hallAddress(flags.device ?? settings.device ?? hostname(), flags.site ?? settings.site),
    camera: { ...settings.camera, url: camera, interval, mirror },
    broker: { ...settings.broker, url: broker },
    room,
  };
}

/** The named file; or else the one that `setup` wrote for the usual data folder, or `device.yaml` in any other. */
export function readDeviceConfig(flags: DeviceFlags): DeviceConfig {
  const file = flags.config ?? (resolve(flags.data) === DATA_FOLDER ? CONFIG_FILE : join(flags.data, 'device.yaml'));
  return parseDeviceConfig(flags.config !== undefined || existsSync(file) ? readYamlText(file) : '', file, flags);
}
