import { InputError } from '../../../common/index.js';
import { type HallAddress, hallKey, topicLevel } from '../../../sync/index.js';
import { isLoopback, publicAddress, usualMqttPort, withoutLogin } from '../../addresses.js';
import type { CollectorConfig } from '../../config.js';
import type { Store } from '../../store/index.js';
import { usernameOf } from './broker-rights.js';
import type { BrokerRole, Credentials } from './credentials.js';

interface Known {
  store: Store;
  credentials: Credentials;
  config: CollectorConfig;
}

export interface Enrolment extends HallAddress {
  username: string;
  password: string;
  /** Whether only the collector's own machine can reach the broker. */
  isLocal: boolean;
  /** With the login. */
  broker: string;
}

/** Where the collector last had its broker, or else where the config will put it. */
function findBroker({ config: { broker, mqtt, web }, credentials }: Known): string {
  if (broker?.url) return withoutLogin(broker.url);
  const planned = `${mqtt.tls ? 'mqtts' : 'mqtt'}://${publicAddress(mqtt.host, mqtt.port ?? usualMqttPort(mqtt), web.url)}`;
  const last = credentials.recall('broker-url');
  // A broker that the config has just opened to the network is still remembered as local.
  return last && (isLoopback(mqtt.host) || !isLoopback(new URL(last).hostname)) ? last : planned;
}

/** Enrolling again gives a new password, and ends the old one. */
export function enrol(known: Known, address: HallAddress, role: BrokerRole): Enrolment {
  const { store, credentials, config } = known;
  const { sites } = config;
  if (role === 'hall' && sites && !sites.includes(address.site)) {
    throw new InputError(
      `this collector does not take the site ${address.site}: use --site with ${sites.join(' or ')}`,
    );
  }
  const username = usernameOf(address);
  const earlier = credentials.login(username);
  if (earlier && earlier.role !== role) {
    throw new InputError(`${hallKey(address)} is enrolled as ${earlier.role}: choose another name, or revoke it first`);
  }
  const password = credentials.issueLogin(username, role, role === 'hall' ? store.halls.ensure(address) : null);
  const broker = findBroker(known);
  return {
    site: address.site,
    device: address.device,
    username,
    password,
    isLocal: isLoopback(new URL(broker).hostname),
    broker: broker.replace('://', () => `://${encodeURIComponent(username)}:${password}@`),
  };
}

export function revoke({ store, credentials }: Omit<Known, 'config'>, key: string): void {
  if (!credentials.revokeLogin(topicLevel(key)))
    throw new InputError(`${key} is not enrolled: check the name and --site`);
  store.halls.stopWatching(key);
}
