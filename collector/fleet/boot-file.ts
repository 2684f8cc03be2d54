import { X509Certificate } from 'node:crypto';
import { stringify } from 'yaml';
import { DEFAULT_SITE, hallKey, readTls } from '../../sync/index.js';
import type { CollectorConfig } from '../config.js';
import type { Enrolment } from '../server/access/enrolment.js';

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** The certificates alone, since a key may lie in the same file. */
const certificatesIn = (file: string): string[] => String(readTls({ cert: file }).cert).match(CERTIFICATE) ?? [];

/** What a device must trust to reach the broker, where that is not a public authority. */
function findAuthority({ broker, mqtt }: CollectorConfig): string | undefined {
  if (broker?.tls.ca) return certificatesIn(broker.tls.ca).join('\n');
  const last = mqtt.tls && !broker?.url ? certificatesIn(mqtt.tls.cert).at(-1) : undefined;
  const certificate = last === undefined ? undefined : new X509Certificate(last);
  return certificate?.verify(certificate.publicKey) ? last : undefined;
}

/** The one file that takes a device from its first boot to its first notebook. `tafelbild setup --boot` reads it. */
export function composeBootFile(
  enrolment: Enrolment,
  { camera, timeZone }: { camera?: string; timeZone?: string },
  config: CollectorConfig,
): { name: string; text: string } {
  const { device, site, broker } = enrolment;
  const ca = findAuthority(config);
  const settings = {
    device,
    site: site === DEFAULT_SITE ? undefined : site,
    camera: camera && { url: camera },
    broker: { url: broker, tls: ca && { ca } },
    timetable: timeZone && { timeZone },
  };
  const head = [
    "# Copy this to the SD card's boot partition. The device takes it at its next boot, and erases it.",
    "# It holds the hall's password, so delete every other copy. Any key of device.yaml may be added.",
  ];
  // The card's file system takes few signs.
  const name = `tafelbild-${hallKey(enrolment).normalize('NFKD').replace(/\p{M}/gu, '').replace(/\W+/g, '-')}.yaml`;
  return { name, text: [...head, stringify(settings, { lineWidth: 0 })].join('\n') };
}
