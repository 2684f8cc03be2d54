import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { titleOf } from '../../../labelling/pipelines/graph.js';
import type { StepView } from '../../../labelling/pipelines/views.js';
import { Tally } from '../labelling/controls.js';
import { api, ConfirmButton, Icon, Problem, t, useAction, useApi } from '../shell/index.js';
import { ArgumentFields } from './argument-fields.js';
import { nameOf } from './names.js';
import { describeProgress, StateBadge, stateOf } from './state.js';

interface PanelProps<Kind = StepView['kind']> {
  /** The element's address in the API. */
  url: string;
  step: StepView & { kind: Kind };
  onChange(): Promise<void>;
}

function ScriptControls({ url, step, onChange }: PanelProps<'script'>) {
  const [values, setValues] = useState<Record<string, string>>({});
  const { run, busy, error } = useAction(onChange);
  const post = (action: string, body?: object) => () => run(() => api('POST', `${url}/${action}`, body));
  return (
    <>
      <p>
        {step.name && t.relay(step.description)} <code class="faint">{step.path}</code>
      </p>
      <Problem
        error={
          error ??
          (step.error === undefined ? undefined : { message: t('The script failed: {cause}', { cause: step.error }) })
        }
      />
      {step.percent !== undefined && (
        <div class="row">
          <progress class="grow" max={100} value={step.percent} aria-label={t('Progress')} />
          <button type="button" disabled={busy} onClick={post('stop')}>
            {t('Stop')}
          </button>
        </div>
      )}
      {step.state === 'failed' && (
        <>
          <ArgumentFields declared={step.arguments} values={values} onChange={setValues} />
          <div class="row">
            <button type="button" class="primary" disabled={busy} onClick={post('retry', { arguments: values })}>
              {t('Try again')}
            </button>
          </div>
        </>
      )}
    </>
  );
}

function TaskControls({ step: { task, state, progress, choices }, onChange }: PanelProps<'annoTask'>) {
  const url = `/api/labelling/tasks/${task}`;
  return (
    <>
      <p>{t.relay(choices[0].instructions)}</p>
      {progress && <Tally {...progress} />}
      <div class="row">
        {state === 'running' && (
          <>
            <a class="button primary" href={`/labelling/tasks/${task}`}>
              {t('Label')}
            </a>
            <ConfirmButton
              label={t('Finish early')}
              question={t('Go on without the {count} that are left? They stay unlabelled.', {
                count: progress?.left ?? 0,
              })}
              onConfirm={() => api('POST', `${url}/finish`).then(onChange)}
            />
          </>
        )}
        {Boolean(progress?.done) && (
          <a class="button" href={`${url}/annos.csv`} download>
            <Icon name="download" />
            {t('Labels so far')}
          </a>
        )}
      </div>
    </>
  );
}

function LoopControls({ url, step, onChange }: PanelProps<'loop'>) {
  if (step.state === 'finished') return null;
  if (step.isBroken) return <p>{t('This round is the last.')}</p>;
  return (
    <div class="row">
      <ConfirmButton
        label={t('End after this round')}
        question={t('Make this round the last?')}
        onConfirm={() => api('POST', `${url}/break`).then(onChange)}
      />
    </div>
  );
}

function Output({ output: { kind, name, url } }: { output: StepView['outputs'][number] }) {
  const [height, setHeight] = useState(0);
  if (kind === 'picture') return <img src={url} alt={name} />;
  if (kind === 'html') {
    return (
      <iframe
        src={url}
        title={t('Report')}
        sandbox="allow-same-origin"
        height={height}
        onLoad={(event) => setHeight(event.currentTarget.contentDocument?.documentElement.scrollHeight ?? 0)}
      />
    );
  }
  return (
    <a class="button" href={url} download>
      <Icon name="download" />
      {name}
    </a>
  );
}

/** The latest round is open, and earlier ones are folded. */
function Outputs({ outputs }: Pick<StepView, 'outputs'>) {
  const rounds = [...new Set(outputs.map(({ iteration }) => iteration))];
  const [opened, setOpened] = useState<number[]>([]);
  const shown = (round: number) => (
    <div class="row outputs">
      {outputs.flatMap((output) => (output.iteration === round ? <Output key={output.url} output={output} /> : []))}
    </div>
  );
  return (
    <>
      {rounds.slice(0, 1).map(shown)}
      {rounds.slice(1).map((round) => (
        <details key={round} onToggle={() => setOpened([...opened, round])}>
          <summary>{t('Round {round}', { round: round + 1 })}</summary>
          {opened.includes(round) && shown(round)}
        </details>
      ))}
    </>
  );
}

function Log({ url, name }: { url: string; name: string }) {
  const text = useApi<{ text: string }>(`${url}/tail`, { refreshSeconds: 2 }).data?.text;
  const box = useRef<HTMLPreElement>(null);
  useLayoutEffect(() => box.current?.scrollTo(0, box.current.scrollHeight), [text]);
  if (!text) return null;
  return (
    <section class="log">
      <div class="row apart">
        <h3>{t('Log')}</h3>
        <a class="small" href={`${url}/log`} download={`${name}.log`}>
          {t('Download the log')}
        </a>
      </div>
      <pre ref={box}>{text}</pre>
    </section>
  );
}

export function ElementPanel({ step, ...props }: PanelProps) {
  return (
    <section class="stack card" aria-label={t('Element')}>
      <div class="row apart">
        <h2>{nameOf(step)}</h2>
        <span class="row faint small">
          {step.kind !== 'annoTask' && describeProgress(step)} <StateBadge state={stateOf(step)} />
        </span>
      </div>
      {step.kind === 'script' && <ScriptControls step={step} {...props} />}
      {step.kind === 'annoTask' && <TaskControls step={step} {...props} />}
      {step.kind === 'loop' && <LoopControls step={step} {...props} />}
      <Outputs outputs={step.outputs} />
      <Log url={props.url} name={titleOf(step)} />
    </section>
  );
}
