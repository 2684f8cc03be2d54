import { useEffect, useRef, useState } from 'preact/hooks';
import type { PageState } from '../messages.js';

const POLL_MS = 600;
/** A phone that has left the Wi-Fi gets no refusal, only silence. */
const ANSWER_MS = 15_000;

async function request(method: string, path: string, body: unknown = {}): Promise<Response> {
  const content =
    method === 'GET' ? {} : { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  const signal = AbortSignal.timeout(ANSWER_MS);
  const response = await fetch(`/api/${path}`, { method, signal, ...content }).catch(() => undefined);
  if (!response || response.status === 401) throw new Error('The device does not answer');
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

export const ask = async <Answer = unknown>(method: string, path: string, body?: unknown): Promise<Answer> =>
  (await request(method, path, body)).json();

/** Sends a change, and gives the answer if it was taken. If not, the page says why. */
export type Send = (method: string, path: string, body?: unknown) => Promise<{ id?: number } | undefined>;

/** An address to show it by. It is decoded already, so that it takes the place of the last without a flicker. */
export async function loadPicture(path: string): Promise<string> {
  const image = new Image();
  image.src = URL.createObjectURL(await (await request('GET', path)).blob());
  await image.decode();
  return image.src;
}

/** The device's state, kept fresh. It is dropped when the device is gone, and with it every picture. */
export function usePageState(): { state?: PageState; isGone: boolean; reload(): Promise<void> } {
  const [known, setKnown] = useState<{ state?: PageState; failures: number }>({ failures: 0 });
  const turn = useRef(0);
  async function reload(): Promise<void> {
    const own = ++turn.current;
    const state = await ask<PageState>('GET', 'state').catch(() => undefined);
    if (own === turn.current)
      setKnown((old) => (state ? { state, failures: 0 } : { ...old, failures: old.failures + 1 }));
  }
  useEffect(() => {
    const poll = (): void => void reload().then(() => setTimeout(poll, POLL_MS));
    poll();
  }, []);
  // One lost request is everyday life on Wi-Fi.
  const isGone = known.failures > 2;
  return { state: isGone ? undefined : known.state, isGone, reload };
}

/**
 * Loads anew when `key` changes, but one at a time, so that a slow device skips stills and never falls behind.
 * The last result stays until the next is there, and is then given to `release`.
 */
export function useLatest<Result>(key: string, load: () => Promise<Result>, release?: (old: Result) => void) {
  const [result, setResult] = useState<Result>();
  const latest = useRef({ key, load, isBusy: false }).current;
  Object.assign(latest, { key, load });
  useEffect(() => {
    async function catchUp(): Promise<void> {
      latest.isBusy = true;
      for (let done: string | undefined; done !== latest.key; ) {
        done = latest.key;
        // What keeps a picture from coming shows in the state.
        await latest.load().then(setResult, () => undefined);
      }
      latest.isBusy = false;
    }
    if (!latest.isBusy) void catchUp();
  }, [key]);
  useEffect(() => () => void (result !== undefined && release?.(result)), [result]);
  return result;
}

export const usePicture = (path: string, version: string): string | undefined =>
  useLatest(`${path} ${version}`, () => loadPicture(path), URL.revokeObjectURL);
