/** One line of what `doctor` or `setup` reports. A device with a warning works; one with a failure does not. */
export interface Finding {
  topic: string;
  verdict: 'ok' | 'warning' | 'failed' | 'skipped';
  text: string;
  /** Left out where the text names the fix itself. */
  fix?: string;
}

const findingOf =
  (verdict: Finding['verdict']) =>
  (topic: string, text: string, fix?: string): Finding => ({ topic, verdict, text, fix });

export const ok = findingOf('ok');
export const warning = findingOf('warning');
export const failed = findingOf('failed');
export const skipped = findingOf('skipped');

export function describeFinding({ topic, verdict, text, fix }: Finding): string {
  const head = `${(verdict === 'failed' ? 'FAILED' : verdict).padEnd(9)}${topic.padEnd(13)}`;
  return fix ? `${head}${text}\n${' '.repeat(head.length)}Fix: ${fix}` : head + text;
}
