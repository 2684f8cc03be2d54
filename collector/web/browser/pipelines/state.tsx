import type { State, StepView } from '../../../labelling/pipelines/views.js';
import { t } from '../shell/index.js';

const BADGES: Record<State, [name: string, className: string]> = {
  pending: [t('Waiting'), ''],
  running: [t('Running'), 'warning'],
  labelling: [t('To label'), 'warning'],
  finished: [t('Finished'), 'good'],
  failed: [t('Failed'), 'danger'],
};

export const StateBadge = ({ state }: { state: State }) => (
  <span class={`badge ${BADGES[state][1]}`}>{BADGES[state][0]}</span>
);

export const stateOf = ({ kind, state }: StepView): State =>
  kind === 'annoTask' && state === 'running' ? 'labelling' : state;

/** A few words on how far an element has come. */
export function describeProgress(step: StepView): string {
  const { progress, percent, outputs } = step;
  switch (step.kind) {
    case 'datasource':
      return step.folder ?? '';
    case 'script':
      return percent ? t('{percent}%', { percent }) : '';
    case 'annoTask':
      return progress && progress.done + progress.left > 0
        ? t('{done} of {total}', { done: progress.done, total: progress.done + progress.left })
        : '';
    case 'loop': {
      const round = (step.rounds ?? 0) + (step.state === 'finished' ? 0 : 1);
      const count = step.maxIteration;
      return count ? t('round {round} of {count}', { round, count }) : t('round {round}', { round });
    }
    case 'dataExport':
      return outputs.length > 0 ? t('{count|# file|# files}', { count: outputs.length }) : '';
    default:
      return '';
  }
}
