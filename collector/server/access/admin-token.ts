import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readText, writeAtomically } from '../../../common/index.js';
import { newSecret } from './credentials.js';

export const ADMIN_TOKEN_FILE = 'admin-token';

/** The stored admin token. The first call makes it. */
export async function storedAdminToken(data: string): Promise<string> {
  const file = join(data, ADMIN_TOKEN_FILE);
  const stored = existsSync(file) ? readText(file).trim() : '';
  if (stored) return stored;
  const token = newSecret();
  await writeAtomically(file, `${token}\n`, { mode: 0o600 });
  return token;
}
