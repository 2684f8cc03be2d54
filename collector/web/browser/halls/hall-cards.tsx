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
const VERDICT_TONES: Record<string, Tone> = { good: 'good', marginal: 'warning', 'too far': 'danger' };
const TOO_OLD = 'This device is too old to tell: update it.';

const SETTINGS_STATES: Record<SettingsShape['state'], string> = {
  own: "These are the device's own.",
  waiting: 'New settings are waiting for the device to check them.',
  taken: 'The device has taken the settings from here.',
  refused: 'The device has refused the new settings, and keeps these.',
  unsupported: 'This device is too old to take settings from here. It gets them once it is updated.',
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
  return (
    <Card title="Legibility">
      {room?.surfaces.map(({ name, verdict, line }) => (
        <p key={name}>
          <span class={`badge ${VERDICT_TONES[verdict] ?? 'plain'}`}>{verdict}</span> {line}
        </p>
      ))}
      {status && !status.version ? (
        <p class="faint">{TOO_OLD}</p>
      ) : (
        <p class="faint small">
          {room
            ? `The room is ${room.isConfirmed ? 'confirmed' : 'a guess that nobody has confirmed'}.`
            : 'The room is not known yet.'}{' '}
          To aim the camera, hold the device's button for 5 seconds: a link then shows on this page.
        </p>
      )}
    </Card>
  );
}

export function LastLectureCard({ hall: { lastLecture: lecture, lastPage: page } }: Props) {
  return (
    <Card title="Last lecture">
      {lecture ? (
        <p>
          <a href={lecturePath(lecture.id)}>{lecture.title}</a>
          <br />
          <span class="faint small">
            {joined(occasionOf(t, { ...lecture, room: '' }), countsOf(t, lecture) || 'no pages')}
          </span>
        </p>
      ) : (
        <p class="faint">None yet.</p>
      )}
      {page && <img src={page.scene.image} width={page.scene.width} height={page.scene.height} alt="The last page" />}
      {page && page.lecture.id !== lecture?.id && (
        <p class="faint small">
          The last page is from <a href={lecturePath(page.lecture.id)}>{page.lecture.title}</a>,{' '}
          {occasionOf(t, { ...page.lecture, room: '' })}.
        </p>
      )}
    </Card>
  );
}

export function NextLecturesCard({ hall: { status } }: Props) {
  const slots = status?.upcoming?.filter(({ end }) => Date.parse(end) > Date.now()).slice(0, NEXT_LECTURES) ?? [];
  const none = status && !status.upcoming ? TOO_OLD : 'None is scheduled for the next week.';
  return (
    <Card title="Next lectures">
      <Readings rows={slots.map(({ start, title }) => [describeMoment(start, status?.timeZone), { text: title }])} />
      {slots.length === 0 && <p class="faint">{none}</p>}
    </Card>
  );
}

export function DeviceCard({ hall, children }: Props & { children: ComponentChildren }) {
  const { version = '–', model } = hall.status ?? {};
  const readings = { ...describeReadings(hall), Clock: describeClock(hall), Version: { text: version } };
  return (
    <Card title="Device">
      <Readings rows={Object.entries(model ? { ...readings, Model: { text: model } } : readings)} />
      <div class="row">{children}</div>
    </Card>
  );
}

export function FaultsCard({ hall: { faults, status } }: Props) {
  const when = (time: string): string => describeMoment(time, status?.timeZone);
  return (
    <Card title="Recent faults">
      {faults.length === 0 && <p class="faint">None.</p>}
      {faults.map(({ text, fix, since, until, times }) => (
        <div key={text}>
          <p class={until === null ? 'worrying' : undefined}>{text}</p>
          {fix && <p class="small">→ {fix}</p>}
          <p class="faint small">
            {joined(
              until === null ? `Since ${when(since)}` : `${when(since)} to ${when(until)}`,
              times > 1 && `${times} times`,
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
    <Card title="Settings">
      {used && (
        <Readings
          rows={[
            ['Interval', { text: `${used.interval} s` }],
            ['Threshold', { text: `${used.threshold}` }],
            ['Timetable', { text: timetable || 'none' }],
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
