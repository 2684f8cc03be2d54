import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { GridAssignment, SingleAssignment, TaskSummary } from '../../../labelling/assignments.js';
import type { SiaConfiguration } from '../../../labelling/configuration.js';
import type { Progress } from '../../../labelling/tasks.js';
import { Empty, PageHead, type PageProps, Pending, pathOf, t, useApi } from '../shell/index.js';
import { Tally } from './controls.js';
import type { ToolSettings } from './editor.js';
import { GridForm } from './grid-form.js';
import { callTask, useEvery, usePresence } from './labeller.js';
import { PictureForm, toolsOf } from './picture-form.js';
import { useFocusLeftAlone } from './shortcuts.js';

/** How often a person with nothing to do asks again. */
const WAITING_MS = 2000;

/** What this person is to do next. While there is nothing, it keeps asking: a loop may bring a new round. */
function useAssignment<Assignment extends Progress>(
  task: number,
  route: string,
  isEmpty: (assignment: Assignment) => boolean,
) {
  const [{ assignment, error, count }, setState] = useState<{ assignment?: Assignment; error?: Error; count: number }>({
    count: 0,
  });
  const show = (assignment?: Assignment, error?: Error): void =>
    setState(({ count }) => ({ assignment, error, count: count + 1 }));
  const next = (): Promise<void> =>
    callTask<Assignment>(task, 'POST', route).then(show, (error) => show(undefined, error));
  useEffect(() => void next(), []);
  useEvery(count > 0 && (!assignment || isEmpty(assignment)) ? WAITING_MS : undefined, next);
  usePresence(task);
  return { assignment, error, count, next, show };
}

interface FrameProps {
  task: TaskSummary;
  assignment?: Progress;
  error?: Error;
  children?: ComponentChildren;
}

function Frame({ task, assignment, error, children }: FrameProps) {
  const isClosed = error !== undefined && 'status' in error && error.status === 409;
  const { data: now = task } = useApi<TaskSummary>(isClosed ? `/api/labelling/tasks/${task.id}` : undefined);
  useFocusLeftAlone();
  function waiting() {
    if (!assignment && !isClosed) return <Pending error={error} />;
    return (
      <Empty>
        {isClosed
          ? t('There is nothing left to label. If the pipeline asks for more, it appears here.')
          : t('Others are at work on the rest. What they leave appears here.')}{' '}
        <a href="/labelling">{t('Back to the overview.')}</a>
      </Empty>
    );
  }
  return (
    <div class="task">
      <PageHead
        title={`${t.relay(task.definition.name)} · ${task.title}`}
        below={t.relay(task.definition.instructions)}
      >
        <Tally {...(assignment ?? now)} />
      </PageHead>
      {children || waiting()}
    </div>
  );
}

function OneAtATime({ task, configuration }: { task: TaskSummary; configuration: SiaConfiguration }) {
  const { assignment, error, count, next, show } = useAssignment<SingleAssignment>(
    task.id,
    'pictures',
    ({ picture }) => !picture,
  );
  const settings = useState<ToolSettings>({
    tool: toolsOf(configuration)[0].tool,
    labels: task.tree.slice(0, 1).map(({ name }) => name),
  });
  const back = () => callTask<SingleAssignment>(task.id, 'GET', `pictures/${assignment?.previous}`).then(show);
  return (
    <Frame {...{ task, assignment, error }}>
      {assignment?.picture && (
        <PictureForm
          key={count}
          {...{ task, configuration, settings }}
          picture={assignment.picture}
          onNext={next}
          onBack={assignment.previous === undefined ? undefined : back}
        />
      )}
    </Frame>
  );
}

function ManyAtATime({ task }: { task: TaskSummary }) {
  const { assignment, error, count, next } = useAssignment<GridAssignment>(
    task.id,
    'grid',
    ({ tiles }) => tiles.length === 0,
  );
  const [confirmed, setConfirmed] = useState<number[][]>([]);
  function onNext(tiles: number[]): Promise<void> {
    if (tiles.length > 0) setConfirmed([...confirmed, tiles]);
    return next();
  }
  async function back(): Promise<void> {
    await callTask(task.id, 'POST', 'grid/undo', { tiles: confirmed.at(-1) });
    setConfirmed(confirmed.slice(0, -1));
    await next();
  }
  return (
    <Frame {...{ task, assignment, error }}>
      {assignment && assignment.tiles.length > 0 && (
        <GridForm key={count} {...{ task, assignment, onNext }} onBack={confirmed.length > 0 ? back : undefined} />
      )}
    </Frame>
  );
}

export function Page({ params }: PageProps) {
  const { data: task, error } = useApi<TaskSummary>(pathOf`/api/labelling/tasks/${params.task}`);
  if (!task) return <Pending error={error} />;
  const { type, configuration } = task.definition;
  return type === 'sia' ? <OneAtATime {...{ task, configuration }} /> : <ManyAtATime task={task} />;
}
