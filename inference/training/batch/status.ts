// Where a batch stands, without making anything.

import { loadSheets } from '../../../common/index.js';
import { type BuildLog, type Job, RULES, type Status } from './build-log.js';
import type { Lecture } from './plan.js';

const { formatSheet } = await loadSheets();

interface JobStatus extends Job {
  status: Status | 'stale input';
  madeMs?: number;
  seconds: number;
}

export interface LectureStatus extends Lecture {
  jobs: JobStatus[];
}

export function checkLecture(lecture: Lecture, buildLog: BuildLog): LectureStatus {
  const stale = new Set<string>();
  const jobs = lecture.jobs.map((job): JobStatus => {
    const [own, entry] = [buildLog.check(job), buildLog.entryOf(job)];
    const status = own === 'ok' && job.inputs.some((input) => stale.has(input)) ? 'stale input' : own;
    if (status !== 'ok') stale.add(job.output);
    return { ...job, status, madeMs: own === 'missing' ? undefined : entry?.finished_ms, seconds: entry?.seconds ?? 0 };
  });
  return { ...lecture, jobs };
}

/** The rules that a lecture has jobs for. */
export function groupByRule({ jobs: all }: LectureStatus) {
  return RULES.map((rule) => {
    const jobs = all.filter((job) => job.rule === rule);
    const seconds = jobs.reduce((sum, job) => sum + job.seconds, 0);
    return { rule, seconds, count: jobs.length, done: jobs.filter(({ status }) => status === 'ok') };
  }).filter(({ count }) => count > 0);
}

export function formatSummary(lectures: LectureStatus[]): string {
  const rows = lectures.flatMap(({ name, jobs }) =>
    jobs.map(({ output, madeMs, rule, status }) => {
      const date = madeMs === undefined ? '' : new Date(madeMs).toISOString();
      return [output, date, rule, name, status, status === 'ok' ? 'no update' : 'update pending'];
    }),
  );
  return formatSheet([['output_file', 'date', 'rule', 'lecture', 'status', 'plan'], ...rows], '\t');
}

/** For Graphviz, with one node for each lecture and rule. What is up to date is dashed, as in Snakemake. */
export function formatDag(lectures: LectureStatus[]): string {
  const clusters = lectures.map((lecture) => {
    const node = (name: string): string => `${name}_${lecture.index}`;
    let last = 'stills';
    const lines = groupByRule(lecture).flatMap(({ rule, count, done }) => {
      const from = rule === 'notebook' ? 'stills' : last;
      const style = done.length === count ? 'rounded,dashed' : 'rounded';
      last = rule;
      return [
        `${node(rule)} [label="${rule}\\n${done.length} of ${count} done", style="${style}"];`,
        `${node(from)} -> ${node(rule)};`,
      ];
    });
    const stills = `${node('stills')} [label="${lines.length > 0 ? 'stills' : 'no stills'}", shape=folder];`;
    const body = [`label=${JSON.stringify(lecture.name)};`, stills, ...lines].map((line) => `    ${line}\n`);
    return `  subgraph ${node('cluster')} {\n${body.join('')}  }\n`;
  });
  return `digraph batch {\n  node [shape=box];\n${clusters.join('')}}\n`;
}
