import type { ComponentChildren } from 'preact';
import { describeMoment } from '../../../fleet/captions.js';
import type { SettingsShape } from '../../../fleet/shapes.js';
import { lecturePath } from '../../../links.js';
import { countsOf, joined, occasionOf } from '../../../notebooks/captions.js';
import type { HallDetailsShape } from '../../../server/api/shapes.js';
import { Problem, t } from '../shell/index.js';
import { describeClock, describeReadings, type Reading, type Tone } from './condition.js';
import { SettingsButton } from './settings-form.js';

type Props = { hall: HallDetailsShape };

const NEXT_LECTURES = 6;
const VERDICTS: Record<string, [text: string, tone: Tone]> = {
  good: [t('good'), 'good'],
  marginal: [t('marginal'), 'warning'],
  'too far': [t('too far'), 'danger'],
};
const TOO_OLD = t('This device is too old to tell: update it.');

const SETTINGS_STATES: Record<SettingsShape['state'], string> = {
  own: t("These are the device's own."),
  waiting: t('New settings are waiting for the device to check them.'),
  taken: t('The device has taken the settings from here.'),
  refused: t('The device has refused the new settings, and keeps these.'),
  unsupported: t('This device is too old to take settings from here. It gets them once it is updated.'),
};

const Card = ({ title, children }: { title: string; children: ComponentChildren }) => (
  <section class="card stack" aria-label={title}>
    <h2>{title}</h2>
    {children}
  </section>
);

const Readings = ({ rows }: { rows: [string, Reading][] }) => (
  <dl>
    {rows.flatMap(([name, { text, isWorrying }], row) => [
      <dt key={`name ${row}`}>{name}</dt>,
      <dd key={`value ${row}`} class={isWorrying ? 'worrying' : undefined}>
        {text}
      </dd>,
    ])}
  </dl>
);

export function LegibilityCard({ hall: { status } }: Props) {
  const { room } = status ?? {};
  const certainty = room?.isConfirmed
    ? t('The room is confirmed.')
    : t('The room is a guess that nobody has confirmed.');
  return (
    <Card title={t('Legibility')}>
      {room?.surfaces.map(({ name, verdict, line }) => {
        const [text, tone] = VERDICTS[verdict] ?? [verdict, 'plain'];
        return (
          <p key={name}>
            <span class={`badge ${tone}`}>{text}</span> <span lang="en">{line}</span>
          </p>
        );
      })}
      {status && !status.version ? (
        <p class="faint">{TOO_OLD}</p>
      ) : (
        <p class="faint small">
          {room ? certainty : t('The room is not known yet.')}{' '}
          {t("To aim the camera, hold the device's button for 5 seconds: a link then shows on this page.")}
        </p>
      )}
    </Card>
  );
}

export function LastLectureCard({ hall: { lastLecture: lecture, lastPage: page } }: Props) {
  return (
    <Card title={t('Last lecture')}>
      {lecture ? (
        <p>
          <a href={lecturePath(lecture.id)}>{lecture.title}</a>
          <br />
          <span class="faint small">
            {joined(occasionOf(t, { ...lecture, room: '' }), countsOf(t, lecture) || t('no pages'))}
          </span>
        </p>
      ) : (
        <p class="faint">{t('None yet.')}</p>
      )}
      {page && (
        <img src={page.scene.image} width={page.scene.width} height={page.scene.height} alt={t('The last page')} />
      )}
      {page && page.lecture.id !== lecture?.id && (
        <p class="faint small">
          {t.parts('The last page is from {lecture}, {occasion}.', {
            lecture: <a href={lecturePath(page.lecture.id)}>{page.lecture.title}</a>,
            occasion: <>{occasionOf(t, { ...page.lecture, room: '' })}</>,
          })}
        </p>
      )}
    </Card>
  );
}

export function NextLecturesCard({ hall: { status } }: Props) {
  const slots = status?.upcoming?.filter(({ end }) => Date.parse(end) > Date.now()).slice(0, NEXT_LECTURES) ?? [];
  const none = status && !status.upcoming ? TOO_OLD : t('None is scheduled for the next week.');
  return (
    <Card title={t('Next lectures')}>
      <Readings rows={slots.map(({ start, title }) => [describeMoment(t, start, status?.timeZone), { text: title }])} />
      {slots.length === 0 && <p class="faint">{none}</p>}
    </Card>
  );
}

export function DeviceCard({ hall, children }: Props & { children: ComponentChildren }) {
  const { version = '–', model } = hall.status ?? {};
  const readings = { ...describeReadings(hall), [t('Clock')]: describeClock(hall), [t('Version')]: { text: version } };
  return (
    <Card title={t('Device')}>
      <Readings rows={Object.entries(model ? { ...readings, [t('Model')]: { text: model } } : readings)} />
      <div class="row">{children}</div>
    </Card>
  );
}

export function FaultsCard({ hall: { faults, status } }: Props) {
  const when = (time: string): string => describeMoment(t, time, status?.timeZone);
  return (
    <Card title={t('Recent faults')}>
      {faults.length === 0 && <p class="faint">{t('None.')}</p>}
      {faults.map(({ text, fix, since, until, times }) => (
        <div key={text}>
          <p lang="en" class={until === null ? 'worrying' : undefined}>
            {text}
          </p>
          {fix && (
            <p lang="en" class="small">
              → {fix}
            </p>
          )}
          <p class="faint small">
            {joined(
              until === null
                ? t('Since {time}', { time: when(since) })
                : t('{from} to {to}', { from: when(since), to: when(until) }),
              times > 1 && t('{count} times', { count: times }),
            )}
          </p>
        </div>
      ))}
    </Card>
  );
}

export function SettingsCard({ hall, onChange }: Props & { onChange(): unknown }) {
  const { state, values, refusal } = hall.settings;
  const used = hall.status?.settings;
  const timetable =
    used &&
    joined(
      used.calendar,
      used.weeklyEntries > 0 && t('{count|# weekly lecture|# weekly lectures}', { count: used.weeklyEntries }),
    );
  return (
    <Card title={t('Settings')}>
      {used && (
        <Readings
          rows={[
            [t('Interval'), { text: t('{seconds} s', { seconds: used.interval }) }],
            [t('Threshold'), { text: t.number(used.threshold) }],
            [t('Timetable'), { text: timetable || t('none') }],
          ]}
        />
      )}
      <p class="faint small" role="status">
        {SETTINGS_STATES[state]}
      </p>
      <Problem error={refusal === undefined ? undefined : { message: refusal }} />
      <div>
        <SettingsButton halls={[hall.id]} values={values} onDone={onChange} />
      </div>
    </Card>
  );
}
