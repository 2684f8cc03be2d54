import { access, constants, cp, mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf, packagePath } from '../../../common/index.js';
import type { Context } from '../../context.js';
import { listModulePlaces } from '../../sandbox/places.js';
import { isAtLeast } from '../../server/guard.js';
import { found, HttpError } from '../../server/http-error.js';
import { ADMIN, type Viewer } from '../../store/index.js';
import type { Outcome } from '../http/shapes.js';
import type { Call } from './call.js';
import { fileWithin, namesWithin } from './folders.js';
import { runProgram } from './process.js';
import { SharedFolders } from './shared-folders.js';

const MAX_RUNNING = 4;
const SWEEP_MS = 60 * 60_000;
const LOGGED_LETTERS = 2000;
const CLIENT = pathToFileURL(packagePath('dist/collector/archive/client/index.js')).href;

const portOf = (url: string): number => Number(new URL(url).port) || (url.startsWith('https:') ? 443 : 80);

/** The admin's own programs, which run on request or when a notebook is finished. */
export class Scripts {
  readonly shared: SharedFolders;
  private readonly settings: Context['config']['scripts'];
  private readonly homes: string;
  private readonly stopping = new AbortController();
  private readonly running = new Set<Promise<unknown>>();
  private triggered = Promise.resolve();
  private sweeper?: NodeJS.Timeout;

  constructor(private readonly context: Context & { ownUrl(): string }) {
    this.settings = context.config.scripts;
    this.shared = new SharedFolders(resolve(context.store.folder, 'cache', 'shared'));
    this.homes = resolve(context.store.folder, 'tmp', 'scripts');
  }

  async start(): Promise<void> {
    const { store, log } = this.context;
    for (const script of [...this.settings.onNotebook, ...Object.keys(this.settings.allow)]) {
      if (await this.executable(script)) continue;
      throw new InputError(
        `the settings name the script ${script}, which is no executable file in scripts.folder: check both`,
      );
    }
    await rm(this.homes, { recursive: true, force: true });
    const sweep = () =>
      this.shared.sweep().catch((error) => log.error({ cause: messageOf(error) }, 'shared files were not removed'));
    await sweep();
    this.sweeper = setInterval(sweep, SWEEP_MS).unref();
    // One after another, since a hundred lectures may end in the same minute.
    store.events.on('lecture-finished', ({ id }) => {
      for (const script of this.settings.onNotebook)
        this.triggered = this.triggered.then(() => this.runFor(id, script));
    });
  }

  async close(): Promise<void> {
    clearInterval(this.sweeper);
    this.stopping.abort();
    await Promise.allSettled([...this.running, this.triggered]);
  }

  async list(viewer: Viewer): Promise<string[]> {
    const names = this.settings.folder ? await namesWithin(this.settings.folder) : [];
    const files = await Promise.all(names.map((name) => this.mayRun(viewer, name) && this.executable(name)));
    return names.filter((_, at) => files[at]);
  }

  /** Call it before any upload is taken. */
  checkMayRunAny(viewer: Viewer): void {
    if (!this.settings.folder) throw new HttpError(403, 'scripts are off: the admin turns them on with scripts.folder');
    if (viewer.role === 'admin' || Object.keys(this.settings.allow).some((name) => this.mayRun(viewer, name))) return;
    throw new HttpError(403, `no script is open to ${viewer.role}s`);
  }

  async run(viewer: Viewer, call: Call): Promise<Outcome> {
    if (!this.mayRun(viewer, call.script)) throw new HttpError(403, `you may not run ${call.script}: ask the admin`);
    if (this.running.size >= MAX_RUNNING)
      throw new HttpError(429, `${MAX_RUNNING} scripts are running: try again shortly`);
    const outcome = this.execute(viewer, call);
    this.running.add(outcome);
    return outcome.finally(() => this.running.delete(outcome));
  }

  private mayRun(viewer: Viewer, script: string): boolean {
    const { allow } = this.settings;
    return isAtLeast(viewer, Object.hasOwn(allow, script) ? allow[script] : 'admin');
  }

  private async executable(script: string): Promise<string | undefined> {
    const file = this.settings.folder && (await fileWithin(this.settings.folder, script));
    return (
      file &&
      access(file, constants.X_OK).then(
        () => file,
        () => undefined,
      )
    );
  }

  /** With the rights of the course's lecturers. A lecture without a course is the admin's. */
  private async runFor(id: number, script: string): Promise<void> {
    const { store, log } = this.context;
    try {
      const lecture = this.stopping.signal.aborted ? undefined : store.lectures.get(ADMIN, id);
      if (!lecture) return;
      const course = lecture.course === null ? undefined : store.courses.get(ADMIN, lecture.course);
      const viewer: Viewer = course ? { role: 'lecturer', teaches: [course.id], attends: [] } : ADMIN;
      const given = [`--lecture=${lecture.key}`, ...(course ? [`--course=${course.name}`] : [])];
      const { code, stdout, stderr, files } = await this.execute(viewer, {
        script,
        arguments: given,
        uploads: new Map(),
      });
      const printed = { stdout: stdout.slice(-LOGGED_LETTERS), stderr: stderr.slice(-LOGGED_LETTERS) };
      log[code === 0 ? 'info' : 'warn'](
        { script, lecture: lecture.key, code, ...printed, files },
        'a script ran for a notebook',
      );
    } catch (error) {
      log.error({ script, cause: messageOf(error) }, 'a script could not run for a notebook');
    }
  }

  private async execute(viewer: Viewer, { script, arguments: given, uploads }: Call): Promise<Outcome> {
    const { auth, sandbox, publicUrl, ownUrl } = this.context;
    const { skeleton, timeoutSeconds, maxOutputKilobytes } = this.settings;
    const file = found(await this.executable(script), 'script');
    await mkdir(this.homes, { recursive: true });
    const home = await mkdtemp(join(this.homes, 'home-'));
    const access = auth.issueTemporary(viewer, timeoutSeconds + 60);
    try {
      if (skeleton) await cp(skeleton, home, { recursive: true, dereference: true });
      for (const [place, upload] of uploads) {
        await mkdir(dirname(join(home, place)), { recursive: true });
        await rename(upload.file, join(home, place));
      }
      const { run, folder } = await this.shared.open(viewer);
      const sharedUrl = `${publicUrl()}/Shared/${run}`;
      const env = {
        HOME: home,
        SHARED: folder,
        SHARED_DIR: folder,
        SHARED_URL: sharedUrl,
        TAFELBILD_URL: ownUrl(),
        TAFELBILD_CLIENT: CLIENT,
      };
      const read = [this.settings.folder ?? file, file, ...listModulePlaces(dirname(file))];
      const grant = { read, write: [home, folder], ports: [portOf(ownUrl())] };
      const { signal } = this.stopping;
      const ended = await runProgram(sandbox, [file, `--auth-token=${access.token}`, ...given], {
        grant,
        cwd: home,
        env,
        signal,
        timeoutSeconds,
        maxOutputKilobytes,
      });
      const names = await this.shared.close(run);
      const files = names.map((name) => ({
        name,
        url: `${sharedUrl}/${name.split('/').map(encodeURIComponent).join('/')}`,
      }));
      return { call: [script, ...given].join(' '), ...ended, files };
    } finally {
      access.revoke();
      await rm(home, { recursive: true, force: true, maxRetries: 3 });
    }
  }
}
