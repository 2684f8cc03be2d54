import type { State, StepView } from '../../../labelling/pipelines/views.js';

const BADGES: Record<State, [name: string, className: string]> = {
  pending: ['Waiting', ''],
  running: ['Running', 'warning'],
  labelling: ['To label', 'warning'],
  finished: ['Finished', 'good'],
  failed: ['Failed', 'danger'],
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
      return percent ? `${percent}%` : '';
    case 'annoTask':
      return progress && progress.done + progress.left > 0
        ? `${progress.done} of ${progress.done + progress.left}`
        : '';
    case 'loop': {
      const round = (step.rounds ?? 0) + (step.state === 'finished' ? 0 : 1);
      return `round ${round}${step.maxIteration ? ` of ${step.maxIteration}` : ''}`;
    }
    case 'dataExport':
      return outputs.length > 0 ? `${outputs.length} ${outputs.length === 1 ? 'file' : 'files'}` : '';
    default:
      return '';
  }
}
