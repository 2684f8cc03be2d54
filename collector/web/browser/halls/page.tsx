import { useState } from 'preact/hooks';
import { hallPath, lecturePath } from '../../../links.js';
import { joined } from '../../../notebooks/captions.js';
import type { HallShape } from '../../../server/api/shapes.js';
import { Empty, More, PageHead, Pending, Problem, t, usePaged } from '../shell/index.js';
import { Switch } from './commands.js';
import { describeReadings, describeState, listConcerns, urgencyOf } from './condition.js';
import { EnrolButton } from './enrolment.js';
import { SettingsButton } from './settings-form.js';

const REFRESH_SECONDS = 5;
const ROWS_AT_A_TIME = 50;
const NAMED_IN_ALERT = 5;

const byName = new Intl.Collator(t.locale, { numeric: true });

interface RowProps {
  hall: HallShape;
  isChosen: boolean;
  onChoose(isChosen: boolean): void;
  onChange(): unknown;
}

function HallRow({ hall, isChosen, onChoose, onChange }: RowProps) {
  const { text, tone } = describeState(hall);
  const { lecture, fault } = hall.status ?? {};
  const worries = joined(fault, ...listConcerns(hall));
  return (
    <tr>
      <th scope="row">
        <input type="checkbox" aria-label={hall.id} checked={isChosen} onChange={() => onChoose(!isChosen)} />
        <a href={hallPath(hall.id)}>{hall.id}</a>
      </th>
      <td class="state">
        <span class={`badge ${tone}`}>{text}</span>
        {lecture && <a href={lecturePath(lecture.id)}>{lecture.title}</a>}
        {worries && <span class="worrying">{worries}</span>}
        {hall.settingsState === 'waiting' && <span class="faint">{t('New settings are waiting')}</span>}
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
    .map(({ id: hall, alert }) =>
      alert === 'silent' ? t('{hall} is silent', { hall }) : t('{hall} is faulty', { hall }),
    );
  const rest = troubled.length > named.length ? [t('and {count} more', { count: troubled.length - named.length })] : [];
  return { message: t('Needs attention: {halls}.', { halls: [...named, ...rest].join(', ') }) };
}

export function Page() {
  const all = { whole: true, refreshSeconds: REFRESH_SECONDS };
  const { data: halls, error, reload } = usePaged<HallShape>('/api/halls?limit=200', all);
  const [filter, setFilter] = useState('');
  const [rows, setRows] = useState(ROWS_AT_A_TIME);
  const [ticked, setTicked] = useState<string[]>([]);
  if (!halls) return <Pending error={error} />;

  const recording = halls.filter((hall) => describeState(hall).tone === 'live').length;
  const shown = halls
    .filter((hall) => `${hall.id} ${describeState(hall).text}`.toLowerCase().includes(filter.trim().toLowerCase()))
    .map((hall) => ({ hall, urgency: urgencyOf(hall) }))
    .sort((a, b) => a.urgency - b.urgency || byName.compare(a.hall.id, b.hall.id));
  // What the filter hides is not changed behind the technician's back.
  const chosen = shown.map(({ hall }) => hall.id).filter((id) => ticked.includes(id));
  const areAllChosen = chosen.length > 0 && chosen.length === shown.length;

  return (
    <>
      <PageHead
        title={t('Halls')}
        below={joined(
          t('{count|# hall|# halls}', { count: halls.length }),
          t('{count} recording', { count: recording }),
        )}
      >
        <input
          type="search"
          aria-label={t('Filter by name or state')}
          placeholder={t('Filter by name or state')}
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
        <EnrolButton onDone={reload} />
      </PageHead>
      <Problem error={error ?? alertOf(halls)} />
      {halls.length === 0 ? (
        <Empty>{t('No halls yet. Enrol one, and you get the file that sets its device up.')}</Empty>
      ) : (
        <>
          <div class="row apart">
            <label class="row">
              <input
                type="checkbox"
                checked={areAllChosen}
                onChange={() => setTicked(areAllChosen ? [] : shown.map(({ hall }) => hall.id))}
              />
              {filter.trim() ? t('Choose all that match') : t('Choose all')}
            </label>
            <SettingsButton halls={chosen} onDone={reload} />
          </div>
          <table class="halls">
            <thead>
              <tr>
                {[t('Hall'), t('State'), ...Object.keys(describeReadings(halls[0]))].map((name) => (
                  <th key={name}>{name}</th>
                ))}
                <td />
              </tr>
            </thead>
            <tbody>
              {shown.slice(0, rows).map(({ hall }) => (
                <HallRow
                  key={hall.id}
                  hall={hall}
                  isChosen={ticked.includes(hall.id)}
                  onChoose={(isChosen) =>
                    setTicked(isChosen ? [...ticked, hall.id] : ticked.filter((id) => id !== hall.id))
                  }
                  onChange={reload}
                />
              ))}
            </tbody>
          </table>
        </>
      )}
      <More more={shown.length > rows ? () => setRows(rows + ROWS_AT_A_TIME) : undefined} />
    </>
  );
}
