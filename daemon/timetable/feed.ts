import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { unescape as percentDecoded } from 'node:querystring';
import { Worker } from 'node:worker_threads';
import { codeOf, messageOf, packagePath } from '../../common/index.js';
import { SECOND } from '../setting-types.js';
import type { CalendarFilter, CalendarReading } from './calendar.js';
import type { Period } from './slot.js';

const MAX_MEGABYTES = 16;
const MAX_SECONDS = 60;

export const isWebAddress = (source: string): boolean => /^(https?|webcals?):\/\//i.test(source);

async function download(source: string, signal: AbortSignal): Promise<AsyncIterable<Uint8Array>> {
  const url = new URL(source.replace(/^webcals?:/i, 'https:'));
  const login = Buffer.from(percentDecoded(`${url.username}:${url.password}`)).toString('base64');
  const headers = url.username ? { Authorization: `Basic ${login}` } : undefined;
  url.username = url.password = '';
  const response = await fetch(url, { headers, signal });
  if (response.ok && response.body) return response.body;
  await response.body?.cancel();
  throw new Error(`answers with status ${response.status}: check its address and its login`);
}

async function readBytes(source: string, signal: AbortSignal): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of isWebAddress(source) ? await download(source, signal) : createReadStream(source)) {
    length += chunk.length;
    if (length > MAX_MEGABYTES * 2 ** 20) {
      throw new Error(`is larger than the limit of ${MAX_MEGABYTES} MB: use the calendar of this hall alone`);
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Reads a calendar from a URL or a file. Errors name only the host, since a feed's path is often its password. */
export async function fetchCalendar(
  source: string,
  { filter, period, signal }: { filter: CalendarFilter; period: Period; signal?: AbortSignal },
): Promise<CalendarReading> {
  const limit = new AbortController();
  const abort = (): void => limit.abort();
  const timer = setTimeout(abort, MAX_SECONDS * SECOND);
  signal?.addEventListener('abort', abort);
  let thread: Worker | undefined;
  try {
    const workerData = { bytes: await readBytes(source, limit.signal), filter, period };
    thread = new Worker(packagePath('dist/daemon/timetable/calendar-thread.js'), { workerData });
    const [reading] = await once(thread, 'message', { signal: limit.signal });
    return reading;
  } catch (error) {
    const cause = limit.signal.aborted
      ? `was not read within ${MAX_SECONDS} s: check its address`
      : describeFailure(error);
    throw new Error(`The calendar ${isWebAddress(source) ? `at ${new URL(source).host}` : source} ${cause}`);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
    await thread?.terminate();
  }
}

function describeFailure(error: unknown): string {
  const inner = error instanceof Error ? error.cause : undefined;
  if (inner) return `cannot be reached (${codeOf(inner) ?? messageOf(inner)}): check its address and the network`;
  return codeOf(error) ? `cannot be read (${codeOf(error)}): check its path` : messageOf(error);
}
