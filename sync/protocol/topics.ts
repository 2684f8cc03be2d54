import { InputError } from '../../common/index.js';
import { type Channel, type Payload, parseJson, payloads, sha256Of } from './messages.js';

/** A change that old devices could not follow gets a new version here. */
export const ROOT = 'tafelbild/v1';
/** A collector says here that it listens, so that devices need not wait for their next retry. */
export const HELLO_TOPIC = `${ROOT}/hello`;
/** A summary may span halls, so it lies below none. */
export const SUMMARY_TOPIC = `${ROOT}/summary`;
export const DEFAULT_SITE = 'campus';

export interface HallAddress {
  site: string;
  device: string;
}

export interface Chunk {
  sha256: string;
  offset: number;
  bytes: Uint8Array;
}

export type Direction = 'up' | 'down';

/** What came in on one of a hall's topics. */
export type Incoming =
  | { [Name in Channel]: { hall: HallAddress; channel: Name; payload: Payload<Name> } }[Channel]
  | { hall: HallAddress; channel: `${Direction}/chunk`; payload: Chunk };

const NAME = /^[^@\p{C}]{1,64}$/u;

export function hallAddress(device: string, site = DEFAULT_SITE): HallAddress {
  const wrong = [device, site].find((name) => !NAME.test(name));
  if (wrong === undefined) return { site: site.normalize(), device: device.normalize() };
  throw new InputError(`${JSON.stringify(wrong)} cannot name a hall or a site: use 1 to 64 characters, without "@"`);
}

/** The hall's name among all sites, such as `H1` or `H1@north`. It is also the device's user name at the broker. */
export const hallKey = ({ site, device }: HallAddress): string =>
  site === DEFAULT_SITE ? device : `${device}@${site}`;

/** A name as one level of a topic, with nothing in it that a broker or its ACL file would interpret. */
export const topicLevel = (name: string): string => name.replace(/[%/+#$:\s\p{Cc}]/gu, encodeURIComponent);

export const hallTopic = ({ site, device }: HallAddress, below: string): string =>
  `${ROOT}/${topicLevel(site)}/${topicLevel(device)}/${below}`;

/** Lets a damaged chunk be dropped alone, where the blob's hash would condemn them all. */
const checksumOf = (bytes: Uint8Array): string => sha256Of(bytes).slice(0, 8);

export const chunkTopic = (hall: HallAddress, direction: Direction, { sha256, offset, bytes }: Chunk): string =>
  hallTopic(hall, `${direction}/chunk/${sha256}/${offset}/${checksumOf(bytes)}`);

function parseHall(site: string, device: string): HallAddress | undefined {
  try {
    return hallAddress(decodeURIComponent(device), decodeURIComponent(site));
  } catch {
    return undefined;
  }
}

/** Gives nothing for a foreign topic, a payload of the wrong shape or a damaged chunk. */
export function readPacket(topic: string, bytes: Buffer): Incoming | undefined {
  if (!topic.startsWith(`${ROOT}/`)) return undefined;
  const [site = '', device = '', direction, kind, sha256 = '', offset = '', check] = topic.split('/').slice(2);
  const hall = parseHall(site, device);
  if (!hall) return undefined;
  const channel = `${direction}/${kind}`;
  if (channel === 'up/chunk' || channel === 'down/chunk') {
    const whole = /^\d{1,10}$/.test(offset) && check === checksumOf(bytes);
    return whole ? { hall, channel, payload: { sha256, offset: Number(offset), bytes } } : undefined;
  }
  if (!Object.hasOwn(payloads, channel)) return undefined;
  const payload = payloads[channel as Channel].safeParse(parseJson(bytes)).data;
  return payload && ({ hall, channel, payload } as Incoming);
}
