import { lecturePath } from '../../../links.js';
import type { HallDetailsShape } from '../../../server/api/shapes.js';
import { api, ConfirmButton, PageHead, type PageProps, Pending, Problem, pathOf, t, useApi } from '../shell/index.js';
import { PauseButton, Switch } from './commands.js';
import { describeState } from './condition.js';
import { EnrolButton } from './enrolment.js';
import {
  DeviceCard,
  FaultsCard,
  LastLectureCard,
  LegibilityCard,
  NextLecturesCard,
  SettingsCard,
} from './hall-cards.js';

/** Somebody may be standing at the button, waiting for the link. */
const REFRESH_SECONDS = 2;

function AimingLinks({ links }: { links: string[] }) {
  if (links.length === 0) return null;
  return (
    <section class="card stack" aria-label={t('Aiming page')}>
      <p>
        {t(
          'The button has opened the aiming page. Its link works once, on a phone that can reach the device, and you will be asked to press the button again.',
        )}
      </p>
      <div class="row">
        {links.map((link, at) => (
          <a key={link} class={at === 0 ? 'button primary' : 'button'} href={link} target="_blank" rel="noreferrer">
            {t('Aim by {host}', { host: new URL(link).hostname })}
          </a>
        ))}
      </div>
    </section>
  );
}

export function Page({ params }: PageProps) {
  const path = pathOf`/api/halls/${params.hall}`;
  const { data: hall, error, reload } = useApi<HallDetailsShape>(path, { refreshSeconds: REFRESH_SECONDS });
  if (!hall) return <Pending error={error} />;
  const { text, tone } = describeState(hall);
  const lecture = hall.status?.lecture;
  const state = (
    <>
      <span class={`badge ${tone === 'live' ? 'good' : tone}`}>{text}</span>{' '}
      {lecture && <a href={lecturePath(lecture.id)}>{lecture.title}</a>}
    </>
  );
  return (
    <>
      <PageHead title={hall.id} above={<a href="/halls">{t('Halls')}</a>} below={state}>
        <PauseButton hall={hall} onChange={reload} />
        <Switch hall={hall} onChange={reload} />
      </PageHead>
      <Problem error={error} />
      <AimingLinks links={hall.aimingLinks} />
      <div class="hall-cards">
        <LegibilityCard hall={hall} />
        <FaultsCard hall={hall} />
        <LastLectureCard hall={hall} />
        <NextLecturesCard hall={hall} />
        <SettingsCard hall={hall} onChange={reload} />
        <DeviceCard hall={hall}>
          <EnrolButton hall={hall.id} onDone={reload} />
          {hall.isEnrolled && (
            <ConfirmButton
              label={t('Revoke')}
              question={t('Shut the device of {hall} out? Its lectures stay.', { hall: hall.id })}
              onConfirm={() => api('DELETE', `${path}/enrolment`).then(reload)}
            />
          )}
        </DeviceCard>
      </div>
    </>
  );
}
