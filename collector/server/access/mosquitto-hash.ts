import { pbkdf2Sync, randomBytes } from 'node:crypto';

/** As `mosquitto_passwd` 2.0 has them. So few rounds will do, since the passwords are random. */
const ROUNDS = 101;
const SALT_BYTES = 12;
const HASH_BYTES = 64;

/** A password as Mosquitto's password file holds it. */
export function hashForMosquitto(password: string): string {
  const salt = randomBytes(SALT_BYTES);
  const hash = pbkdf2Sync(password, salt, ROUNDS, HASH_BYTES, 'sha512');
  return `$7$${ROUNDS}$${salt.toString('base64')}$${hash.toString('base64')}`;
}
