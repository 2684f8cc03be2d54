import type { ComponentChildren, DialogHTMLAttributes } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useAction } from './api.js';
import { t } from './language.js';
import { Problem } from './page-parts.js';

interface DialogProps extends Pick<DialogHTMLAttributes, 'class' | 'onKeyDown'> {
  label: string;
  onClose: () => void;
  children: ComponentChildren;
}

/** Open for as long as it is rendered. The browser holds the focus inside, and hands it back afterwards. */
export function Dialog({ label, onClose, ...props }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close();
  }, []);
  // Taking it off the page closes it too, which is no news to whoever did that.
  return <dialog ref={dialog} aria-label={label} onClose={() => dialog.current && onClose()} {...props} />;
}

/** Takes over a form's submission, and gives the fields that were filled in. */
export function fieldsOf(event: SubmitEvent): Record<string, string> {
  event.preventDefault();
  const fields = [...new FormData(event.currentTarget as HTMLFormElement)];
  return Object.fromEntries(fields.map(([name, value]) => [name, String(value).trim()]).filter(([, value]) => value));
}

interface FormProps {
  label: string;
  /** The name of the button that submits. */
  action: string;
  isDangerous?: boolean;
  onSubmit: (fields: Record<string, string>) => Promise<unknown>;
  class?: string;
  disabled?: boolean;
  children: ComponentChildren;
}

function FormDialog({ label, action, isDangerous, onSubmit, onClose, children }: FormProps & { onClose: () => void }) {
  const { run, busy, error } = useAction(onClose);
  return (
    <Dialog label={label} onClose={onClose}>
      <form class="stack" onSubmit={(event) => run(() => onSubmit(fieldsOf(event)))}>
        {children}
        <Problem error={error} />
        <div class="row end">
          <button type="button" onClick={onClose}>
            {t('Cancel')}
          </button>
          <button type="submit" class={isDangerous ? 'danger' : 'primary'} disabled={busy}>
            {action}
          </button>
        </div>
      </form>
    </Dialog>
  );
}

/** Opens a dialog with its children as a form, which stays open if submitting fails. */
export function FormButton(props: FormProps) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" class={props.class} disabled={props.disabled} onClick={() => setOpen(true)}>
        {props.label}
      </button>
      {isOpen && <FormDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

interface ConfirmProps extends Pick<FormProps, 'label' | 'class'> {
  question: string;
  onConfirm: () => Promise<unknown>;
}

/** For what cannot be undone. */
export const ConfirmButton = ({ question, onConfirm, ...button }: ConfirmProps) => (
  <FormButton {...button} action={button.label} isDangerous onSubmit={() => onConfirm()}>
    <p>{question}</p>
  </FormButton>
);
