import { type Address, parseNetworkUrl } from './address.js';
import { HttpClient } from './http-client.js';
import type { Driver } from './shutter.js';

/** A URL that answers with a fresh picture, or with an MJPEG stream, which is joined for one frame at a time. */
export function snapshotDriver(address: Address): Driver {
  const url = parseNetworkUrl(address);
  const client = new HttpClient(url);
  return {
    timeoutSeconds: 10,
    open: () => ({ take: async (signal) => ({ bytes: await client.download(url.href, signal) }) }),
  };
}
