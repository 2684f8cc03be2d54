import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { api } from '../shell/index.js';

const PRESENCE_MS = 60_000;
const RETRY_MS = 3000;

/** People share tokens, so this browser makes up a name, and keeps it for when the tab is opened again. */
function labeller(): string {
  const name = localStorage.getItem('labeller') ?? crypto.getRandomValues(new Uint32Array(4)).join('-');
  localStorage.setItem('labeller', name);
  return name;
}

/** Calls one of a task's routes in this browser's name. */
export const callTask = <Result = void>(task: number, method: string, route: string, body?: unknown): Promise<Result> =>
  api<Result>(method, `/api/labelling/tasks/${task}/${route}?labeller=${labeller()}`, body);

export function useEvery(ms: number | undefined, act: () => unknown): void {
  const latest = useRef(act);
  latest.current = act;
  useEffect(() => {
    if (ms === undefined) return;
    const timer = setInterval(() => latest.current(), ms);
    return () => clearInterval(timer);
  }, [ms]);
}

/** Keeps what this person holds from being handed on. A failure shows with their next change. */
export const usePresence = (task: number): void =>
  useEvery(PRESENCE_MS, () => callTask(task, 'PUT', 'presence').catch(() => {}));

/** What an earlier tab could not send. */
export const unsent = <Draft>(key: string): Draft | undefined =>
  JSON.parse(localStorage.getItem(key) ?? 'null') ?? undefined;

/**
 * Saves each new draft: at once in the browser, then on the collector, one request at a time so that none overtakes
 * another. `send` says whether the collector now has all of it.
 */
export function useSaving<Draft>(key: string, draft: Draft, send: (draft: Draft) => Promise<boolean>) {
  const [{ isSaved, error }, setState] = useState<{ isSaved: boolean; error?: Error }>({ isSaved: true });
  const line = useRef({ draft, sent: unsent(key) ? undefined : draft, last: Promise.resolve() }).current;
  line.draft = draft;

  async function sendLatest(): Promise<void> {
    const { draft, sent } = line;
    if (draft === sent) return;
    try {
      const isWhole = await send(draft);
      line.sent = draft;
      if (isWhole && draft === line.draft) localStorage.removeItem(key);
      setState({ isSaved: draft === line.draft });
    } catch (error) {
      setState({ isSaved: false, error: error as Error });
    }
  }
  const flush = (): Promise<void> => {
    line.last = line.last.then(sendLatest);
    return line.last;
  };

  useLayoutEffect(() => {
    if (draft === line.sent && isSaved) return;
    localStorage.setItem(key, JSON.stringify(draft));
    line.sent = undefined;
    setState({ isSaved: false, error });
    void flush();
  }, [draft]);
  useEvery(error && RETRY_MS, flush);
  return { isSaved, error, flush };
}
