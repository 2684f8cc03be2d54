import { unzipSync } from 'fflate';
import { z } from 'zod';
import { codeOf, InputError, messageOf } from '../../../common/index.js';
import { listOf } from '../../server/api/paging.js';
import { lectureSchema } from '../../server/api/shapes.js';
import { INDEX_FILE, isNotebookFile, type NotebookFile } from '../folder.js';

/** No more than `pull` needs, so that it works with a later collector too. */
const listedSchema = lectureSchema.pick({ id: true, title: true, startedAt: true, state: true, edition: true });
export type Listed = z.infer<typeof listedSchema>;

export interface LectureChoice {
  course?: string;
  /** Days, as `2026-10-19`. Both are included. */
  since?: string;
  until?: string;
}

type Sent = Pick<RequestInit, 'method' | 'body'>;

const HALL_IS_SILENT = 504;
const LIST_LIMIT = '200';
const refusalSchema = z.object({ error: z.string() });

/** The collector's address, or a link that a student was given, which names the token too. */
function readAddress(address: string): { origin: string; token?: string; course?: string } {
  const whole = address.includes('://') ? address.trim() : `http://${address.trim()}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new InputError(`${address} is not a collector's address: use one like http://host:8080, or a course link`);
  }
  const [, token] = /^\/join\/(\w+)/.exec(url.pathname) ?? [];
  const [, course] = /^\/courses\/([\w-]+)/.exec(url.pathname) ?? [];
  return { origin: url.origin, token, course };
}

/** A collector, as the commands need one. Asking again cannot help after an `InputError`, and may after any other. */
export class Remote {
  private readonly origin: string;
  private readonly token?: string;
  private readonly course?: string;

  constructor(
    address: string,
    private readonly options: { token?: string; signal?: AbortSignal },
  ) {
    const { origin, token = options.token?.trim(), course } = readAddress(address);
    if (token && /[^ -~]/.test(token)) throw new InputError('the token has signs that no token has: copy it again');
    [this.origin, this.token, this.course] = [origin, token, course];
  }

  /** The latest first. */
  async lectures({ course = this.course, since, until }: LectureChoice): Promise<Listed[]> {
    const chosen = Object.entries({ course, since, until, limit: LIST_LIMIT }).filter(([, value]) => value);
    const lectures: Listed[] = [];
    let path: string | null = `/api/lectures?${new URLSearchParams(chosen as [string, string][])}`;
    while (path) {
      const response = await this.send(path);
      const answer: unknown = await response.json().catch((error) => this.failIfCutOff(error));
      const { data: refusal } = refusalSchema.safeParse(answer);
      if (refusal) throw new InputError(`${this.origin} says: ${refusal.error}${course ? `: check "${course}"` : ''}`);
      const { data: page } = listOf(listedSchema).safeParse(answer);
      if (!page) throw new InputError(`${this.origin} does not answer like a collector: check the address`);
      lectures.push(...page.items);
      path = page.next?.startsWith('/api/') ? page.next : null;
    }
    return lectures;
  }

  /** All files of one edition, or undefined if the lecture has been deleted or held since it was listed. */
  async fetchFiles(lecture: string): Promise<NotebookFile[] | undefined> {
    const response = await this.send(`/api/lectures/${encodeURIComponent(lecture)}/notebook.zip`);
    const zip = await response.arrayBuffer().catch((error) => this.fail(error));
    if (response.status === 404) return undefined;
    const files = unzipSync(new Uint8Array(zip), { filter: ({ name }) => isNotebookFile(name) });
    const { [INDEX_FILE]: index, ...rest } = files;
    if (!index) throw new Error(`${this.origin} sent a ZIP file that is not a notebook`);
    return Object.entries({ ...rest, [INDEX_FILE]: index }).map(([name, content]) => ({ name, content }));
  }

  /** Any route that answers in JSON. A refusal is thrown in the collector's own words. */
  async ask<Answer>(path: string, request: Sent, schema: z.ZodType<Answer>): Promise<Answer> {
    const response = await this.send(path, request);
    const answer: unknown = await response.json().catch((error) => this.failIfCutOff(error));
    const { data: refusal } = refusalSchema.safeParse(answer);
    if (refusal) throw response.status === HALL_IS_SILENT ? new Error(refusal.error) : new InputError(refusal.error);
    const { data } = schema.safeParse(answer);
    if (data === undefined) throw new InputError(`${this.origin} does not answer like a collector: check the address`);
    return data;
  }

  /** Any route that answers with a file. */
  async download(path: string): Promise<Uint8Array> {
    const response = await this.send(path);
    if (response.ok) return new Uint8Array(await response.arrayBuffer().catch((error) => this.fail(error)));
    const { data: refusal } = refusalSchema.safeParse(await response.json().catch((error) => this.failIfCutOff(error)));
    throw new InputError(refusal?.error ?? `${this.origin} does not answer like a collector: check the address`);
  }

  private async send(path: string, request: Sent = {}): Promise<Response> {
    const headers = this.token ? { authorization: `Bearer ${this.token}` } : undefined;
    const { signal } = this.options;
    const response = await fetch(this.origin + path, { ...request, headers, signal }).catch((error) =>
      this.fail(error),
    );
    if (response.status === HALL_IS_SILENT && path.startsWith('/api/halls/')) return response;
    if (response.status !== 401 && response.status !== 429 && response.status < 500) return response;
    await response.body?.cancel();
    if (response.status !== 401) throw new Error(`${this.origin} answers ${response.status}: try again later`);
    // A redirect to another origin, as from http to https, rightly drops the token.
    const { origin } = new URL(response.url);
    if (origin !== this.origin) throw new InputError(`${this.origin} redirects to ${origin}: use that address`);
    const cause = this.token ? 'does not take this token, which is wrong or was withdrawn' : 'needs a token';
    throw new InputError(`${this.origin} ${cause}: give --token, or your course link as the address`);
  }

  private failIfCutOff(error: unknown): void {
    if (!(error instanceof SyntaxError)) this.fail(error);
  }

  private fail(error: unknown): never {
    const cause = error instanceof Error && error.cause ? error.cause : error;
    const detail = codeOf(cause) ?? messageOf(cause);
    throw new Error(`${this.origin} cannot be reached (${detail}): check the address and your connection`);
  }
}
