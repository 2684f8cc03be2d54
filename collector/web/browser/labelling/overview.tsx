import type { TaskSummary } from '../../../labelling/assignments.js';
import type { RunSummary } from '../../../labelling/pipelines/views.js';
import { StateBadge } from '../pipelines/state.js';
import { Empty, PageHead, type PageProps, Pending, t, useApi } from '../shell/index.js';
import { Tally } from './controls.js';
import { Folders } from './folders.js';

const REFRESH = { refreshSeconds: 3 };

function OpenTasks() {
  const { data, error } = useApi<{ tasks: TaskSummary[] }>('/api/labelling/tasks', REFRESH);
  if (!data) return <Pending error={error} />;
  if (data.tasks.length === 0) return <Empty>{t('No pictures are waiting to be labelled.')}</Empty>;
  return (
    <ul class="listing" aria-label={t('Open tasks')}>
      {data.tasks.map((task) => (
        <li key={task.id}>
          <span class="grow">
            <b>{t.relay(task.definition.name)}</b> · {task.title}
          </span>
          <Tally {...task} />
          <a class="button primary" href={`/labelling/tasks/${task.id}`}>
            {t('Label')}
          </a>
        </li>
      ))}
    </ul>
  );
}

function Runs() {
  const { data } = useApi<{ runs: RunSummary[] }>('/api/pipelines/runs', REFRESH);
  if (!data?.runs.length) return null;
  return (
    <section class="stack">
      <h2>{t('Runs')}</h2>
      <ul class="listing">
        {data.runs.map(({ id, title, pipeline, startedAt, state }) => (
          <li key={id}>
            <span class="grow">
              <a href={`/labelling/runs/${id}`}>
                <b>{title}</b>
              </a>{' '}
              <span class="faint small">{pipeline}</span>
            </span>
            <StateBadge state={state} />
            <span class="faint">{new Date(startedAt).toLocaleDateString(t.locale, { dateStyle: 'medium' })}</span>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function Page({ session }: PageProps) {
  const isAdmin = session.role === 'admin';
  return (
    <>
      <PageHead title={t('Labelling')} below={t('The model proposes, you correct, and it learns your hall.')}>
        {isAdmin && (
          <a class="button" href="/labelling/start">
            {t('Start a pipeline')}
          </a>
        )}
      </PageHead>
      <OpenTasks />
      {isAdmin && <Runs />}
      {isAdmin && <Folders />}
    </>
  );
}
