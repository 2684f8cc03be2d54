export type { Login } from './collector/broker.js';
export type { LiveBoard, Patch } from './collector/live-boards.js';
export { HallUnreachable, Receiver, type Sink } from './collector/receiver.js';
export { type Outbox, openOutbox } from './device/outbox.js';
export { readStored, type StoredFormat, serialiseStored } from './device/stored-format.js';
export { UnreadableFiles } from './device/unreadable-files.js';
export { openUplink, type Uplink, type UplinkOptions } from './device/uplink.js';
export { Connection, type ConnectionOptions, isPem, readTls } from './protocol/connection.js';
export { type Fault, MAX_UPCOMING, type SentSettings } from './protocol/fleet.js';
export type { Extras } from './protocol/inbox.js';
export {
  type BlobName,
  commandSchema,
  type DeviceCommand,
  type Growth,
  type HallMessage,
  type HallStatus,
  HEARTBEAT_MS,
  type LectureHeader,
  MAX_CHUNK_BYTES,
  MAX_MODEL_BYTES,
  type OutgoingScene,
  type Presence,
  type RevisedWarnings,
  reasonOf,
  type SceneHeader,
  sha256Of,
} from './protocol/messages.js';
export {
  ALL_RIGHTS,
  HOME_ASSISTANT_ROOT,
  type Rights,
  rightsOfAutomation,
  rightsOfCollector,
  rightsOfHall,
} from './protocol/rights.js';
export {
  DEFAULT_SITE,
  type HallAddress,
  hallAddress,
  hallKey,
  hallTopic,
  SUMMARY_TOPIC,
  topicLevel,
} from './protocol/topics.js';

/** A device never needs it. */
export const loadBroker = () => import('./collector/broker.js');
