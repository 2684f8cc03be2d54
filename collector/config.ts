import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { readConfig } from '../common/index.js';
import { isLoopback } from './addresses.js';
import { notificationSchema } from './notifications/settings.js';
import { scriptSettings } from './sandbox/settings.js';
import { isSecure, ltiSettings, oidcSettings } from './server/access/settings.js';
import { flag, host, name, pemFile, port, section, webAddress, wholeNumber } from './setting-types.js';

/** The web page and the API name their paths from the root. */
const ownAddress = webAddress.refine(
  (url) => !URL.canParse(url) || new URL(url).pathname === '/',
  'give the collector a host name or a port of its own, without a path',
);
const serverTls = z.strictObject({ cert: pemFile, key: pemFile }, 'give the files `cert` and `key`');

const settings = section({
  web: section({
    host,
    port,
    /** How others reach it, for links and notifications. */
    url: ownAddress.optional(),
    tls: serverTls.optional(),
    /** Addresses of reverse proxies, whose X-Forwarded headers are believed. */
    proxies: z
      .array(z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()], 'use an IP address'), 'use a list')
      .default([]),
    requestsPerMinute: wholeNumber(1, 6000).default(6000),
  }),
  mqtt: section({ host, port, tls: serverTls.optional() }),
  broker: z
    .strictObject(
      {
        url: z
          .url({ protocol: /^(mqtt|ws)s?$/, error: 'use an address like mqtts://user:password@host:8883' })
          .optional(),
        tls: section({ ca: pemFile.optional(), cert: pemFile.optional(), key: pemFile.optional() }),
      },
      'put `url` below it',
    )
    .optional(),
  sites: z.array(name, 'use a list, such as [north, south]').min(1, 'name a site, or remove it').optional(),
  hallMessagesPerMinute: wholeNumber(1, 12_000).default(12_000),
  holdNewCourses: flag.default(false),
  retentionDays: wholeNumber(1, 180).optional(),
  silentAfterSeconds: wholeNumber(1, 300).default(300),
  recogniseText: flag.default(true),
  lti: ltiSettings,
  oidc: oidcSettings,
  scripts: scriptSettings,
  homeAssistant: flag.default(false),
  notifications: z
    .array(notificationSchema, 'use a list, with a dash before each')
    .nullish()
    .transform((list) => list ?? []),
});

const schema = settings.refine(
  ({ web, lti, oidc }) =>
    (lti.length === 0 && !oidc) || (web.url ? isSecure(web.url) : web.tls || isLoopback(web.host)),
  {
    path: ['web', 'url'],
    error: 'give an address that begins with https://, which signing in by lti or oidc needs',
    when: ({ issues }) => issues.length === 0,
  },
);

export type CollectorConfig = z.output<typeof schema>;
/** What a config file may say. Everything has a default. */
export type CollectorSettings = z.input<typeof schema>;

export const completeConfig = (settings: CollectorSettings = {}): CollectorConfig => schema.parse(settings);

/** The named file, or else `collector.yaml` in the data folder if there is one. */
export function readCollectorConfig(data: string, file?: string): CollectorConfig {
  const usual = join(data, 'collector.yaml');
  return file !== undefined || existsSync(usual) ? readConfig(file ?? usual, schema) : completeConfig();
}
