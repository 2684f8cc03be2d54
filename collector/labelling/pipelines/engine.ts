import { type Log, messageOf } from '../../../common/index.js';
import type { Request } from '../tasks.js';
import { awaitedBy, bodyOf, ofKind } from './graph.js';
import { broadcast, grantFor, jobFor, type Resources, type ScriptStep } from './jobs.js';
import { prepareRequest } from './requests.js';
import type { Run, Step } from './runs.js';
import type { Outcome } from './script/job.js';
import { inScriptProcess } from './script/process.js';

/** Two, so that one long training does not hold up every other run. */
const MAX_SCRIPTS_AT_ONCE = 2;
/** For one execution. A script that prints without end must not fill the disk. */
const MAX_LOG_BYTES = 8 * 2 ** 20;

interface Execution {
  run: number;
  element: number;
  percent: number;
  stopper: AbortController;
  ended: Promise<void>;
}

/** Moves runs along. Every change of state is one transaction, so a restart goes on from where things stood. */
export class Engine {
  private readonly executions = new Set<Execution>();
  private isClosed = false;

  constructor(
    private readonly resources: Resources,
    private readonly log: Log,
  ) {}

  /** Does all that can be done now. Call it whenever something has changed. */
  advance(): void {
    if (this.isClosed) return;
    const { runs } = this.resources;
    for (const { id } of runs.all().filter(({ steps }) => steps.some(({ state }) => state !== 'finished'))) {
      runs.update(id, (run) => {
        while (run.steps.some((step) => this.move(run, step)));
      });
      this.launchScripts(id);
    }
  }

  /** Missing while the script waits for its turn. */
  percentOf(run: number, { number }: Step): number | undefined {
    return this.executionsOf(run, number).at(0)?.percent;
  }

  /** Stops one script of a run, or all of them. They count as failed, and can be tried again. */
  async stop(run: number, element?: number): Promise<void> {
    const executions = this.executionsOf(run, element);
    for (const { stopper } of executions) stopper.abort();
    await Promise.all(executions.map(({ ended }) => ended));
  }

  /** Scripts that are under way stay so in the database, and run again at the next start. */
  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.executions].map(({ run }) => this.stop(run)));
  }

  private executionsOf(run: number, element?: number): Execution[] {
    return [...this.executions].filter((one) => one.run === run && (element ?? one.element) === one.element);
  }

  /** Takes the step to its next state if it is due, and says whether it was. */
  private move(run: Run, step: Step): boolean {
    const { runs, tasks } = this.resources;
    if (step.state === 'pending') {
      if (!awaitedBy(run.steps, step).every(({ state }) => state === 'finished')) return false;
      step.state = 'running';
      if (step.task !== undefined) {
        tasks.setOpen(step.task, true);
        runs.note(run.id, step, `Open, with ${tasks.progressOf(step.task).left} to label`);
      }
      return true;
    }
    if (step.state !== 'running' || step.kind === 'script') return false;
    if (step.kind === 'loop' && this.repeat(run, step)) return true;
    if (step.task !== undefined) {
      if (tasks.progressOf(step.task).left > 0) return false;
      tasks.setOpen(step.task, false);
    }
    step.state = 'finished';
    runs.note(run.id, step, step.folder ? `Handed on ${step.folder}` : 'Finished');
    return true;
  }

  /** Ends a round, and says whether another begins. */
  private repeat({ id, steps }: Run, loop: Step & { kind: 'loop' }): boolean {
    loop.rounds = (loop.rounds ?? 0) + 1;
    this.resources.runs.note(
      id,
      loop,
      `Round ${loop.rounds} is over${loop.isBroken ? ', and the loop was broken' : ''}`,
    );
    if (loop.isBroken || loop.rounds === loop.maxIteration) return false;
    const body = bodyOf(steps, loop);
    for (const step of [...body, loop]) Object.assign(step, { state: 'pending', iteration: step.iteration + 1 });
    for (const inner of ofKind(body, 'loop')) Object.assign(inner, { rounds: 0, isBroken: false });
    return true;
  }

  private launchScripts(id: number): void {
    const run = this.resources.runs.get(id);
    if (!run) return;
    for (const step of ofKind(run.steps, 'script')) {
      const isDue = step.state === 'running' && this.executionsOf(id, step.number).length === 0;
      if (!isDue || this.executions.size >= MAX_SCRIPTS_AT_ONCE) continue;
      const handle = { run: id, element: step.number, percent: 0, stopper: new AbortController() };
      const execution: Execution = Object.assign(handle, {
        ended: this.execute(run, step, handle)
          .then(() => {
            this.executions.delete(execution);
            this.advance();
          })
          // Only a database that cannot be written gets here. The script keeps its place, so it does not spin.
          .catch((error) => this.log.error({ run: id, cause: messageOf(error) }, 'a pipeline cannot go on')),
      });
      this.executions.add(execution);
    }
  }

  private async execute(run: Run, step: ScriptStep, handle: Pick<Execution, 'percent' | 'stopper'>): Promise<void> {
    const { runs, sandbox } = this.resources;
    const settle = (change: (run: Run, step: Step) => void): void =>
      runs.update(run.id, (now) => change(now, now.steps[run.steps.indexOf(step)]));
    let printed = 0;
    runs.note(run.id, step, `Started${step.iteration > 0 ? ` for round ${step.iteration + 1}` : ''}`);
    try {
      const job = jobFor(this.resources, run, step);
      const grant = grantFor(this.resources, run, job);
      const outcome = await inScriptProcess<Outcome>(
        { run: job },
        {
          sandbox,
          grant,
          timeoutSeconds: step.timeoutSeconds,
          folder: job.contexts.instance,
          signal: handle.stopper.signal,
          onProgress: (percent) => Object.assign(handle, { percent }),
          onPrint: (text) => {
            if (printed > MAX_LOG_BYTES) return;
            printed += text.length;
            runs.print(run.id, step, printed > MAX_LOG_BYTES ? '\n… and more, which is left out\n' : text);
          },
        },
      );
      const named = [
        ...outcome.outputs.map(({ file }) => file),
        ...outcome.annoRequests.map(({ picture }) => picture.path),
      ];
      const forbidden = sandbox.findForbidden(named, grant);
      if (forbidden !== undefined) throw new Error(`${forbidden} is in none of its folders: see scripts.read`);
      const requests: Request[] = [];
      for (const annoRequest of outcome.annoRequests) requests.push(await prepareRequest(annoRequest));
      settle((now, script) => {
        broadcast(this.resources, now, script, { ...outcome, requests });
        script.state = 'finished';
        runs.note(run.id, step, 'Finished');
      });
    } catch (error) {
      if (this.isClosed) return;
      settle((_, script) => {
        Object.assign(script, { state: 'failed', error: messageOf(error) });
        runs.note(run.id, step, `Failed: ${messageOf(error)}`);
      });
    }
  }
}
