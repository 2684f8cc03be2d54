import { useState } from 'preact/hooks';
import type { Leaf } from '../../../../inference/index.js';
import { before, type Element, ofKind, sortIntoLayers } from '../../../labelling/pipelines/graph.js';
import type { Template } from '../../../labelling/pipelines/projects.js';
import type { RunView } from '../../../labelling/pipelines/views.js';
import { useFolders } from '../labelling/folders.js';
import { api, Empty, navigate, PageHead, Pending, Problem, t, useAction, useApi, usePaged } from '../shell/index.js';
import { ArgumentFields } from './argument-fields.js';
import { Drawing } from './drawing.js';
import { nameOf } from './names.js';

interface Settings {
  folder?: string;
  arguments?: Record<string, string>;
  choice?: number;
  /** As typed, or read from a label tree. */
  labels?: string | Leaf[];
}

interface FieldsProps<Kind> {
  element: Element & { kind: Kind };
  settings: Settings;
  onChange(part: Settings): void;
}

const KIND_NAMES = {
  datasource: t('a folder'),
  script: t('a script'),
  annoTask: t('people label'),
  loop: t('goes back'),
  dataExport: t('files'),
  visualOutput: t('pictures and text'),
};
const WAYS = { sia: t('one picture at a time'), imageBased: t('a grid of pictures'), annoBased: t('a grid of crops') };

function TaskFields({ element: { choices }, settings, onChange }: FieldsProps<'annoTask'>) {
  const { choice = 0, labels = choices[choice].labels.join(', ') } = settings;
  const { run, error } = useAction();
  const readTree = async (file: File): Promise<void> =>
    onChange(await api('POST', '/api/labelling/label-tree', new Blob([file], { type: 'application/octet-stream' })));
  return (
    <>
      <label class="field">
        {t('Task')}
        <select value={choice} onChange={(event) => onChange({ choice: Number(event.currentTarget.value) })}>
          {choices.map(({ name, type, configuration }, index) => (
            <option key={index} value={index}>
              {t.relay(name)}: {WAYS[type === 'sia' ? type : configuration.type]}
            </option>
          ))}
        </select>
      </label>
      <div class="row bottom">
        <label class="field grow">
          {t('Labels, with commas between')}
          <input
            value={typeof labels === 'string' ? labels : labels.map(({ name }) => name).join(', ')}
            onInput={(event) => onChange({ labels: event.currentTarget.value })}
          />
        </label>
        <label class="button">
          {t('Read a label tree')}
          <input
            type="file"
            accept=".csv,.tsv"
            class="for-screen-readers"
            onChange={({ currentTarget: { files } }) => files?.[0] && run(() => readTree(files[0]))}
          />
        </label>
      </div>
      <Problem error={error} />
    </>
  );
}

function StartForm({ template, folders }: { template: Template; folders: string[] }) {
  const elements = sortIntoLayers(template.elements, (element) => before(template.elements, element)).flat();
  const [all, setAll] = useState<Record<number, Settings>>(
    Object.fromEntries(ofKind(elements, 'datasource').map(({ number }) => [number, { folder: folders[0] }])),
  );
  const [course, setCourse] = useState('');
  const { data: courses = [] } = usePaged<{ id: string; name: string }>('/api/courses');
  const { run, busy, error } = useAction();
  const propsOf = <Item extends Element>(element: Item) => ({
    element,
    settings: all[element.number] ?? {},
    onChange: (part: Settings) => setAll({ ...all, [element.number]: { ...all[element.number], ...part } }),
  });

  async function start(): Promise<void> {
    const settings = Object.entries(all).map(([number, { labels, ...rest }]) => {
      const listed = typeof labels === 'string' ? labels.split(/[,;]/).filter((name) => name.trim()) : labels;
      return [number, { ...rest, labels: listed }];
    });
    const body = { pipeline: template.name, course, elements: Object.fromEntries(settings) };
    navigate(`/labelling/runs/${(await api<RunView>('POST', '/api/pipelines/runs', body)).id}`);
  }
  function submit(event: Event): void {
    event.preventDefault();
    void run(start);
  }

  return (
    <form class="stack" onSubmit={submit}>
      {template.notes.length > 0 && (
        <div class="notes small">
          {template.notes.map((note) => (
            <p key={note}>{note}</p>
          ))}
        </div>
      )}
      {ofKind(elements, 'datasource')
        .map(propsOf)
        .map(({ element, settings, onChange }) => (
          <label key={element.number} class="field">
            {nameOf(element)}
            <select
              required
              value={settings.folder}
              onChange={(event) => onChange({ folder: event.currentTarget.value })}
            >
              {folders.map((name) => (
                <option key={name} value={name}>
                  {name}
                </option>
              ))}
            </select>
          </label>
        ))}
      {ofKind(elements, 'annoTask').map((element) => (
        <TaskFields key={element.number} {...propsOf(element)} />
      ))}
      <label class="field">
        {t('Who may label')}
        <select value={course} onChange={(event) => setCourse(event.currentTarget.value)}>
          <option value="">{t('Admins')}</option>
          {courses.map(({ id, name }) => (
            <option key={id} value={id}>
              {t('Admins, and the lecturers of {course}', { course: name })}
            </option>
          ))}
        </select>
      </label>
      {ofKind(elements, 'script')
        .filter((element) => Object.keys(element.arguments).length > 0)
        .map(propsOf)
        .map(({ element, settings, onChange }) => (
          <details key={element.number}>
            <summary>{t('Arguments of “{step}”', { step: nameOf(element) })}</summary>
            <ArgumentFields
              declared={element.arguments}
              values={settings.arguments}
              onChange={(values) => onChange({ arguments: values })}
            />
          </details>
        ))}
      <Problem error={error} />
      <div class="row">
        <button type="submit" class="primary" disabled={busy || template.python.length > 0}>
          {t('Start')}
        </button>
      </div>
    </form>
  );
}

export function Page() {
  const { data, error } = useApi<{ pipelines: Template[] }>('/api/pipelines');
  const imported = useFolders();
  const [chosen, choose] = useState(0);
  if (!data || !imported.data) return <Pending error={error ?? imported.error} />;
  const folders = imported.data.folders.map(({ name }) => name);
  const template = data.pipelines[chosen];
  const lacksPictures = folders.length === 0 && ofKind(template.elements, 'datasource').length > 0;
  return (
    <>
      <PageHead above={<a href="/labelling">{t('Labelling')}</a>} title={t('Start a pipeline')} />
      <div class="beside-graph">
        <Drawing elements={template.elements} detailOf={({ kind }) => KIND_NAMES[kind]} />
        <div class="stack card">
          <label class="field">
            {t('Pipeline')}
            <select value={chosen} onChange={(event) => choose(Number(event.currentTarget.value))}>
              {data.pipelines.map(({ name, project, description }, index) => (
                <option key={name} value={index}>
                  {project === 'shipped' ? t.relay(description) : name}
                </option>
              ))}
            </select>
          </label>
          {template.project !== 'shipped' && <p class="faint">{template.description}</p>}
          {lacksPictures ? (
            <Empty>
              {t('There are no pictures yet.')} <a href="/labelling">{t('Import a folder first.')}</a>
            </Empty>
          ) : (
            <StartForm key={template.name} template={template} folders={folders} />
          )}
        </div>
      </div>
    </>
  );
}
