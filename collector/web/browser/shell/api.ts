import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import { t } from './language.js';

/** Fired on the window when the collector no longer knows this browser. */
export const SIGNED_OUT = 'signed-out';

export class ApiError extends Error {
  /** `status` is 0 when there was no answer. */
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** A template for addresses, in which each value stays one part of the path or query. */
export const pathOf = (strings: TemplateStringsArray, ...values: (string | number)[]): string =>
  String.raw({ raw: strings }, ...values.map(encodeURIComponent));

/** Calls the collector. A `Blob` or `FormData` body is sent as it is, any other as JSON. */
export async function api<Result = void>(method: string, path: string, body?: unknown): Promise<Result> {
  const content =
    body === undefined || body instanceof Blob || body instanceof FormData
      ? { body }
      : { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  const response = await fetch(path, { method, ...content }).catch(() => {
    throw new ApiError(0, t('the collector cannot be reached: check your connection'));
  });
  const answer = response.headers.get('content-type')?.includes('json') ? await response.json() : undefined;
  if (response.ok) return answer;
  if (response.status === 401) dispatchEvent(new Event(SIGNED_OUT));
  throw new ApiError(
    response.status,
    answer?.error ?? t('the collector answered {status}', { status: response.status }),
  );
}

export interface Loaded<Data> {
  data?: Data;
  error?: Error;
  reload(): Promise<void>;
}

interface Refresh {
  /** Asks again so often while the tab is in front. */
  refreshSeconds?: number;
}

/** Loads again when `key` changes. What was loaded stays through a lost connection, but not through a refusal. */
function useLoaded<Data>(
  key: string | undefined,
  load: () => Promise<Data>,
  { refreshSeconds }: Refresh,
): Loaded<Data> {
  const [state, setState] = useState<{ key?: string; data?: Data; error?: Error }>({});
  const latest = useRef({ load, turn: 0 }).current;
  latest.load = load;

  const reload = useCallback(async () => {
    const turn = ++latest.turn;
    if (key === undefined) return;
    try {
      const data = await latest.load();
      if (turn === latest.turn) setState({ key, data });
    } catch (error) {
      if (turn !== latest.turn) return;
      const isRefusal = error instanceof ApiError && [401, 403, 404].includes(error.status);
      setState((old) => ({ key, data: old.key === key && !isRefusal ? old.data : undefined, error: error as Error }));
    }
  }, [key, latest]);

  useEffect(() => void reload(), [reload]);
  useEffect(() => {
    if (!refreshSeconds) return;
    let isBusy = false;
    const refresh = async (): Promise<void> => {
      if (document.hidden || isBusy) return;
      isBusy = true;
      await reload();
      isBusy = false;
    };
    const timer = setInterval(refresh, refreshSeconds * 1000);
    document.addEventListener('visibilitychange', refresh);
    return () => {
      clearInterval(timer);
      document.removeEventListener('visibilitychange', refresh);
    };
  }, [reload, refreshSeconds]);

  return state.key === key ? { data: state.data, error: state.error, reload } : { reload };
}

/** What a GET gives. Without a path, nothing is loaded. */
export const useApi = <Data>(path: string | undefined, refresh: Refresh = {}): Loaded<Data> =>
  useLoaded(path, () => api<Data>('GET', path ?? ''), refresh);

interface Listing<Item> {
  items: Item[];
  /** The address of the next page. */
  next: string | null;
}

/**
 * A list that grows by a page with each call of `more`, which is undefined at its end. `whole` loads all at once.
 * `first` is the first page's answer, for what that holds besides the list.
 */
export function usePaged<Item, Besides = unknown>(
  path: string | undefined,
  { whole, ...refresh }: Refresh & { whole?: boolean } = {},
): Loaded<Item[]> & { first?: Besides; more?: () => Promise<void> } {
  const wanted = useRef({ path, pages: 1 });
  if (wanted.current.path !== path) wanted.current = { path, pages: 1 };

  async function loadPages(): Promise<(Listing<Item> & Besides)[]> {
    const pages: (Listing<Item> & Besides)[] = [];
    for (let next = path ?? null; next && (whole || pages.length < wanted.current.pages); ) {
      const page = await api<Listing<Item> & Besides>('GET', next);
      pages.push(page);
      next = page.next;
    }
    return pages;
  }
  const { data, error, reload } = useLoaded(path, loadPages, refresh);
  const more = (): Promise<void> => {
    wanted.current.pages += 1;
    return reload();
  };
  const items = data?.flatMap((page) => page.items);
  return { data: items, first: data?.[0], error, reload, more: data?.at(-1)?.next ? more : undefined };
}

/** For what a button does: `run` keeps `busy` and `error`, and calls `onDone` after a success. */
export function useAction(onDone?: () => unknown) {
  const [state, setState] = useState<{ busy: boolean; error?: Error }>({ busy: false });
  async function run(work: () => Promise<unknown>): Promise<void> {
    setState({ busy: true });
    try {
      await work();
      await onDone?.();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error: error as Error });
    }
  }
  return { ...state, run };
}
