import { useState } from 'preact/hooks';
import type { RunView, StepView } from '../../../labelling/pipelines/views.js';
import { api, ConfirmButton, navigate, PageHead, type PageProps, Pending, pathOf, t, useApi } from '../shell/index.js';
import { Drawing } from './drawing.js';
import { ElementPanel } from './element-panel.js';
import { describeProgress, StateBadge, stateOf } from './state.js';

/** Until one is chosen, the page follows where things happen. */
const mostTelling = (steps: StepView[]): StepView =>
  steps.find(({ state }) => state === 'failed') ??
  steps.find(({ state }) => state === 'running') ??
  steps.find(({ outputs }) => outputs.length > 0) ??
  steps[steps.length - 1];

export function Page({ params }: PageProps) {
  const url = pathOf`/api/pipelines/runs/${params.run}`;
  const { data: run, error, reload } = useApi<RunView>(url, { refreshSeconds: 1 });
  const [chosen, choose] = useState<number>();
  if (!run) return <Pending error={error} />;
  const step = run.elements.find(({ number }) => number === chosen) ?? mostTelling(run.elements);
  return (
    <>
      <PageHead above={<a href="/labelling">{t('Labelling')}</a>} title={run.title} below={run.pipeline}>
        <StateBadge state={run.state} />
        <ConfirmButton
          class="quiet"
          label={t('Delete')}
          question={t('Delete this run with all its labels, models and files? The picture folder stays.')}
          onConfirm={() => api('DELETE', url).then(() => navigate('/labelling'))}
        />
      </PageHead>
      <div class="beside-graph">
        <Drawing
          elements={run.elements}
          selected={step}
          onSelect={({ number }) => choose(number)}
          detailOf={(one) => (
            <>
              <StateBadge state={stateOf(one)} /> {describeProgress(one)}
            </>
          )}
        />
        <ElementPanel key={step.number} url={`${url}/elements/${step.number}`} step={step} onChange={reload} />
      </div>
    </>
  );
}
