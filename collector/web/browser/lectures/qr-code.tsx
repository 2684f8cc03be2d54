import { useState } from 'preact/hooks';
import { Dialog, t } from '../shell/index.js';

/** Fills the window, so that the back row can scan it and the projector shows no other link. */
export function QrCodeButton({ title, picture }: { title: string; picture: string }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" onClick={() => setOpen(true)}>
        {t('QR code')}
      </button>
      {isOpen && (
        <Dialog class="qr-code" label={t('QR code')} onClose={() => setOpen(false)}>
          <h2>{title}</h2>
          <img src={picture} alt={t('The course link as a QR code')} />
          <div class="row">
            <a class="button" href={picture} download>
              {t('Save it for a slide')}
            </a>
            <button type="button" onClick={() => setOpen(false)}>
              {t('Close')}
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}
