import { useState } from 'preact/hooks';
import { dateOf, joined } from '../../../notebooks/captions.js';
import type { CourseShape, LinkShape } from '../../../server/api/shapes.js';
import {
  api,
  ConfirmButton,
  Empty,
  FormButton,
  Pending,
  Problem,
  pathOf,
  t,
  useAction,
  useApi,
} from '../shell/index.js';
import { CourseTies } from './course-ties.js';
import { QrCodeButton } from './qr-code.js';

interface Props {
  course: CourseShape;
  isAdmin: boolean;
  onChange: () => unknown;
}

/** The clipboard is closed to a page without TLS, so the address can be selected as well. */
function Address({ url }: { url: string }) {
  const [isCopied, setCopied] = useState(false);
  const copy = () => navigator.clipboard.writeText(url).then(() => setCopied(true));
  return (
    <div class="row">
      <input
        class="grow"
        aria-label={t('The link')}
        readOnly
        value={url}
        onFocus={(event) => event.currentTarget.select()}
      />
      {isSecureContext && (
        <button type="button" onClick={copy}>
          {isCopied ? t('Copied') : t('Copy')}
        </button>
      )}
    </div>
  );
}

function Holding({ course, onChange }: Omit<Props, 'isAdmin'>) {
  const [holds, setHolds] = useState(course.holds);
  const { run, error } = useAction(onChange);
  function change(holds: boolean): void {
    setHolds(holds);
    void run(() => api('PATCH', pathOf`/api/courses/${course.id}`, { holds }));
  }
  return (
    <div class="card stack">
      <label class="check">
        <input
          type="checkbox"
          checked={error ? course.holds : holds}
          onChange={(event) => change(event.currentTarget.checked)}
        />
        <span>
          <b>{t('Hold each notebook until I release it')}</b>
          <br />
          <span class="faint small">{t('Otherwise students see every page as it arrives, during the lecture.')}</span>
        </span>
      </label>
      <Problem error={error} />
    </div>
  );
}

export function CourseLinks({ course, isAdmin, onChange }: Props) {
  const path = pathOf`/api/courses/${course.id}/links`;
  const { data, error, reload } = useApi<{ links: LinkShape[] }>(path);
  const [latest, setLatest] = useState<Pick<LinkShape, 'id' | 'url'>>();
  if (!data) return <Pending error={error} />;

  async function issue(fields: Record<string, string>): Promise<void> {
    setLatest(await api<LinkShape>('POST', path, fields));
    await reload();
  }

  return (
    <>
      <Holding course={course} onChange={onChange} />
      <CourseTies key={data.links.length} course={course} />
      <section class="stack">
        <div class="row apart">
          <h2>{t('Course links')}</h2>
          <FormButton label={t('New link')} action={t('Issue the link')} onSubmit={issue}>
            <label class="field">
              {t('A note on who gets it (optional)')}
              <input name="label" maxLength={200} />
            </label>
            {isAdmin && (
              <label class="field">
                {t('It is for')}
                <select name="role">
                  <option value="student">{t('students')}</option>
                  <option value="lecturer">{t('a lecturer')}</option>
                </select>
              </label>
            )}
          </FormButton>
        </div>
        {data.links.length === 0 && (
          <Empty>{t("No links yet. Whoever has one can read this course's notebooks.")}</Empty>
        )}
        <ul class="lines">
          {data.links.map(({ id, role, label, issuedAt, url: kept }) => {
            const url = kept ?? (id === latest?.id ? latest.url : undefined);
            return (
              <li key={id} class="stack">
                <div class="row">
                  <b class="grow">{joined(role === 'student' ? t('Students') : t('Lecturer'), label)}</b>
                  {url && !kept && <span class="badge warning">{t('Shown only now')}</span>}
                  <span class="faint small">{dateOf(t, issuedAt, { dateStyle: 'medium' })}</span>
                  {kept && <QrCodeButton title={course.name} picture={`${path}/${id}/qr.svg`} />}
                  <ConfirmButton
                    class="quiet"
                    label={t('Withdraw')}
                    question={t('Withdraw this link? Everyone who came in by it is shut out at once.')}
                    onConfirm={() => api('DELETE', `${path}/${id}`).then(reload)}
                  />
                </div>
                {url && <Address url={url} />}
              </li>
            );
          })}
        </ul>
      </section>
    </>
  );
}
