import {
  ALL_RIGHTS,
  type HallAddress,
  hallKey,
  type Login,
  type Rights,
  rightsOfAutomation,
  rightsOfCollector,
  rightsOfHall,
  sha256Of,
  topicLevel,
} from '../../../sync/index.js';
import type { CollectorConfig } from '../../config.js';
import type { Store } from '../../store/index.js';
import type { Authenticator } from './authenticator.js';
import type { BrokerLogin, Credentials } from './credentials.js';

export const usernameOf = (hall: HallAddress): string => topicLevel(hallKey(hall));

export function rightsOf({ role, hall: id }: BrokerLogin, store: Store, sites?: string[]): Rights {
  const hall = id === null ? undefined : store.halls.get(id);
  if (hall) return rightsOfHall(hall);
  return role === 'collector' ? rightsOfCollector(sites) : rightsOfAutomation(sites);
}

interface LoginContext {
  config: Pick<CollectorConfig, 'sites'>;
  store: Store;
  credentials: Credentials;
  auth: Authenticator;
  /** Whether only this machine can reach the broker. */
  isLocal: boolean;
  /** The collector's own, which is new at each start. */
  ownPassword: string;
}

/** Who gets into the embedded broker. A first try on one machine needs no credentials; anything more does. */
export function createLoginCheck({
  config,
  store,
  credentials,
  auth,
  isLocal,
  ownPassword,
}: LoginContext): (login: Login) => Rights | undefined {
  return ({ username = '', password = '' }) => {
    const hash = sha256Of(password);
    if (hash === sha256Of(ownPassword) || (username === 'admin' && auth.isAdminToken(password))) return ALL_RIGHTS;
    const login = credentials.login(username);
    if (login?.hash === hash) return rightsOf(login, store, config.sites);
    return isLocal && !credentials.hasEnrolledHalls() ? ALL_RIGHTS : undefined;
  };
}
