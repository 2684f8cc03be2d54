import { useState } from 'preact/hooks';
import type { Outcome } from '../../../archive/http/shapes.js';
import { api, Problem, t, useAction, useApi } from '../shell/index.js';

/** A line like `course=Statistics` is a named argument. Any other line is a positional one, and the files come last. */
function buildForm(script: string, typed: FormData): FormData {
  const form = new FormData();
  form.set('call', script);
  const lines = String(typed.get('arguments'))
    .split('\n')
    .map((line) => line.trim());
  const files = typed.getAll('files').filter((file) => file instanceof File && file.name);
  let place = 0;
  for (const argument of [...lines.filter(Boolean), ...files]) {
    const [, name, value] = /^-*(\w[\w.-]*)\s*=\s*(.*)$/.exec(typeof argument === 'string' ? argument : '') ?? [];
    form.set(name ? `-O${name}` : `-p${place++}`, name ? value : argument);
  }
  return form;
}

function Ending({ outcome: { code, stdout, stderr, files } }: { outcome: Outcome }) {
  return (
    <div class="stack" role="status">
      <div class="row">
        <b class="grow">{code === 0 ? t('Done') : t('Failed with exit code {code}', { code })}</b>
        {files.map(({ name, url }) => (
          <a key={name} class="button" href={new URL(url).pathname} download>
            {name}
          </a>
        ))}
      </div>
      {stdout && <pre>{stdout}</pre>}
      {stderr && <pre class="faint">{stderr}</pre>}
    </div>
  );
}

function Script({ script }: { script: string }) {
  const [outcome, setOutcome] = useState<Outcome>();
  const { run, busy, error } = useAction();
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const form = buildForm(script, new FormData(event.currentTarget as HTMLFormElement));
    setOutcome(undefined);
    run(async () => setOutcome(await api<Outcome>('POST', '/api/archive/scripts', form)));
  }
  return (
    <form class="card stack" aria-label={script} onSubmit={submit}>
      <h3>{script}</h3>
      <label class="field">
        {t('Arguments, one on each line')}
        <textarea name="arguments" rows={2} placeholder={t('name=value')} spellcheck={false} />
      </label>
      <div class="row">
        <input class="grow" type="file" name="files" aria-label={t('Files for the script')} multiple />
        <button type="submit" disabled={busy}>
          {busy ? t('Running…') : t('Run')}
        </button>
      </div>
      <Problem error={error} />
      {outcome && <Ending outcome={outcome} />}
    </form>
  );
}

/** Shows nothing to someone who may run none. */
export function Scripts() {
  const { data } = useApi<{ scripts: string[] }>('/api/archive/scripts');
  if (!data?.scripts.length) return null;
  return (
    <section class="stack">
      <h2>{t('Scripts')}</h2>
      {data.scripts.map((script) => (
        <Script key={script} script={script} />
      ))}
    </section>
  );
}
