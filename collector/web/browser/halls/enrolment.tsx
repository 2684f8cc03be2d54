import { useEffect, useMemo, useState } from 'preact/hooks';
import type { EnrolmentShape } from '../../../server/api/shapes.js';
import { api, Dialog, FormButton, Problem, pathOf, t } from '../shell/index.js';

const CAMERAS = {
  'rpicam:': t('Raspberry Pi camera'),
  'osc://192.168.1.1': 'Ricoh Theta',
  'osc://192.168.42.1': 'Insta360',
  'v4l2:/dev/video0': t('Webcam on USB'),
  'gphoto2:': t('Camera on USB'),
  'rtsp://': t('Network camera, by its stream'),
  'http://': t('Network camera, by its snapshot'),
};

const LOCAL = t(
  "only the collector's own machine can reach this broker: set mqtt.host in collector.yaml, restart, and get a new file on the hall's page",
);

function FileDialog({ enrolment, onClose }: { enrolment: EnrolmentShape; onClose(): void }) {
  const { hall, file, isLocal, isOutsideBroker } = enrolment;
  const title = t('The file for {hall}', { hall });
  const address = useMemo(() => URL.createObjectURL(new Blob([file.text], { type: 'application/yaml' })), [file]);
  useEffect(() => () => URL.revokeObjectURL(address), [address]);
  return (
    <Dialog label={title} onClose={onClose}>
      <div class="stack">
        <h2>{title}</h2>
        <Problem error={isLocal ? { message: LOCAL } : undefined} />
        <p>
          {t.parts(
            "Copy it to the SD card's boot partition ({name}), put the card into the device, and switch that on. The hall then shows here as Ready.",
            { name: <code>bootfs</code> },
          )}
        </p>
        <p class="faint small">
          {t(
            "It holds the hall's password, and is offered only now. The device erases it from the card; delete your own copy.",
          )}
        </p>
        {isOutsideBroker && (
          <p class="small">
            {t.parts('The broker needs the new password too: run {command}, and reload it.', {
              command: <code>tafelbild mosquitto</code>,
            })}
          </p>
        )}
        <div class="row end">
          <button type="button" onClick={onClose}>
            {t('Close')}
          </button>
          <a class="button primary" href={address} download={file.name}>
            {t('Download the file')}
          </a>
        </div>
      </div>
    </Dialog>
  );
}

/** Enrols a new hall, or with `hall` that one anew, and offers the file for its device. */
export function EnrolButton({ hall, onDone }: { hall?: string; onDone(): unknown }) {
  const [enrolment, setEnrolment] = useState<EnrolmentShape>();
  async function enrol(fields: Record<string, string>): Promise<void> {
    const path = hall === undefined ? '/api/halls' : pathOf`/api/halls/${hall}/enrolment`;
    setEnrolment(await api<EnrolmentShape>('POST', path, fields));
    await onDone();
  }
  const [label, action] =
    hall === undefined ? [t('Enrol a hall'), t('Enrol')] : [t('New boot file'), t('Make the file')];
  return (
    <>
      <FormButton label={label} action={action} class={hall === undefined ? 'primary' : undefined} onSubmit={enrol}>
        {hall === undefined ? (
          <>
            <label class="field">
              {t("The hall's name")}
              <input name="name" required maxLength={64} />
            </label>
            <label class="field">
              {t('Site (optional)')}
              <input name="site" maxLength={64} />
            </label>
          </>
        ) : (
          <p>
            {t(
              'The password of {hall} ends at once. It records on, and sends again when it has booted with the new file.',
              { hall },
            )}
          </p>
        )}
        <label class="field">
          {hall === undefined ? t('Camera') : t('Camera (leave it empty to keep the one on the card)')}
          <input name="camera" list="cameras" required={hall === undefined} placeholder="rpicam:" autoComplete="off" />
          <datalist id="cameras">
            {Object.entries(CAMERAS).map(([url, name]) => (
              <option key={url} value={url} label={name} />
            ))}
          </datalist>
        </label>
        <label class="field">
          {t('Time zone')}
          <input name="timeZone" defaultValue={Intl.DateTimeFormat().resolvedOptions().timeZone} />
        </label>
      </FormButton>
      {enrolment && <FileDialog enrolment={enrolment} onClose={() => setEnrolment(undefined)} />}
    </>
  );
}
