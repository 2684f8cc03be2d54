import { useState } from 'preact/hooks';
import { lecturePath } from '../../../links.js';
import { counted, joined } from '../../../notebooks/captions.js';
import type { HallShape } from '../../../server/api/shapes.js';
import {
  api,
  ConfirmButton,
  Empty,
  FormButton,
  More,
  PageHead,
  Pending,
  Problem,
  pathOf,
  usePaged,
} from '../shell/index.js';
import { describeReadings, describeState, urgencyOf } from './condition.js';

const REFRESH_SECONDS = 5;
const ROWS_AT_A_TIME = 50;
const NAMED_IN_ALERT = 5;

const byName = new Intl.Collator('en', { numeric: true });

function Switch({ hall, onChange }: { hall: HallShape; onChange: () => unknown }) {
  const send = (command: object) => api('POST', pathOf`/api/halls/${hall.id}/commands`, command).then(onChange);
  if (hall.presence !== 'online' || hall.alert === 'silent') return null;
  if (hall.status?.lecture) {
    const question = `Stop “${hall.status.lecture.title}” in ${hall.id}?`;
    return <ConfirmButton label="Stop" question={question} onConfirm={() => send({ command: 'stop' })} />;
  }
  return (
    <FormButton
      label="Start"
      action={`Start in ${hall.id}`}
      onSubmit={(fields) => send({ command: 'start', ...fields })}
    >
      <label class="field">
        Title (optional)
        <input name="title" />
      </label>
      <label class="field">
        Course (optional)
        <input name="course" />
      </label>
    </FormButton>
  );
}

function HallRow({ hall, onChange }: { hall: HallShape; onChange: () => unknown }) {
  const { text, tone } = describeState(hall);
  const { lecture, fault } = hall.status ?? {};
  return (
    <tr>
      <th scope="row">{hall.id}</th>
      <td class="state">
        <span class={`badge ${tone}`}>{text}</span>
        {lecture && <a href={lecturePath(lecture.id)}>{lecture.title}</a>}
        {fault && <span class="worrying">{fault}</span>}
      </td>
      {Object.entries(describeReadings(hall)).map(([name, { text, isWorrying }]) => (
        <td key={name} data-name={name} class={isWorrying ? 'worrying' : undefined}>
          {text}
        </td>
      ))}
      <td class="switch">
        <Switch hall={hall} onChange={onChange} />
      </td>
    </tr>
  );
}

function alertOf(halls: HallShape[]): { message: string } | undefined {
  const troubled = halls.filter((hall) => describeState(hall).tone === 'danger');
  if (troubled.length === 0) return undefined;
  const named = troubled
    .slice(0, NAMED_IN_ALERT)
    .map((hall) => `${hall.id} is ${describeState(hall).text.toLowerCase()}`);
  const rest = troubled.length > named.length ? `, and ${troubled.length - named.length} more` : '';
  return { message: `Needs attention: ${named.join(', ')}${rest}.` };
}

export function Page() {
  const all = { whole: true, refreshSeconds: REFRESH_SECONDS };
  const { data: halls, error, reload } = usePaged<HallShape>('/api/halls?limit=200', all);
  const [filter, setFilter] = useState('');
  const [rows, setRows] = useState(ROWS_AT_A_TIME);
  if (!halls) return <Pending error={error} />;

  const recording = halls.filter((hall) => describeState(hall).tone === 'live').length;
  const chosen = halls
    .filter((hall) => `${hall.id} ${describeState(hall).text}`.toLowerCase().includes(filter.trim().toLowerCase()))
    .map((hall) => ({ hall, urgency: urgencyOf(hall) }))
    .sort((a, b) => a.urgency - b.urgency || byName.compare(a.hall.id, b.hall.id));

  return (
    <>
      <PageHead title="Halls" below={joined(counted(halls.length, 'hall'), `${recording} recording`)}>
        <input
          type="search"
          aria-label="Filter by name or state"
          placeholder="Filter by name or state"
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
      </PageHead>
      <Problem error={error ?? alertOf(halls)} />
      {halls.length === 0 ? (
        <Empty>
          No halls yet. <code>tafelbild enrol HALL</code> gives a device its credentials.
        </Empty>
      ) : (
        <table class="halls">
          <thead>
            <tr>
              {['Hall', 'State', ...Object.keys(describeReadings(halls[0]))].map((name) => (
                <th key={name}>{name}</th>
              ))}
              <td />
            </tr>
          </thead>
          <tbody>
            {chosen.slice(0, rows).map(({ hall }) => (
              <HallRow key={hall.id} hall={hall} onChange={reload} />
            ))}
          </tbody>
        </table>
      )}
      <More more={chosen.length > rows ? () => setRows(rows + ROWS_AT_A_TIME) : undefined} />
    </>
  );
}
