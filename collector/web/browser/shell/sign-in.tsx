import { useState } from 'preact/hooks';
import { api, pathOf, useAction } from './api.js';
import { isFramed } from './frame.js';
import { t } from './language.js';
import { PageHead, Problem } from './page-parts.js';
import type { Role, Session } from './session.js';

interface Props {
  needs: Role;
  session: Session;
  onSignedIn: () => unknown;
}

export function SignIn({ needs, session, onSignedIn }: Props) {
  const [token, setToken] = useState('');
  const { run, busy, error } = useAction(onSignedIn);
  const restriction = needs === 'admin' ? t('This page is for admins') : t('This page is for lecturers');
  const submit = (event: Event): void => {
    event.preventDefault();
    void run(() => api('POST', '/api/session', { token }));
  };
  // A link's cookie does not hold in a learning platform's frame.
  if (isFramed) {
    return (
      <div class="sign-in stack">
        <PageHead title={session.role === 'nobody' ? t('You are signed out') : restriction} />
        <p class="faint">{t('Open this page again from your learning platform.')}</p>
      </div>
    );
  }
  return (
    <form class="sign-in stack" onSubmit={submit}>
      <PageHead title={needs === 'student' ? t('Every board and every slide, once each') : restriction} />
      <p class="faint">
        {needs === 'student'
          ? t('Open the course link from your lecturer, or paste it here. There is no account to make.')
          : t('Paste your token to go on.')}
      </p>
      <label class="field">
        {t('Course link or token')}
        <input
          type="password"
          autocomplete="current-password"
          required
          value={token}
          onInput={(event) => setToken(event.currentTarget.value)}
        />
      </label>
      <Problem error={error} />
      <button type="submit" class="primary" disabled={busy}>
        {t('Sign in')}
      </button>
      {session.staffSignIn && (
        <a class="button" href={session.staffSignIn + pathOf`?to=${location.pathname + location.search}`}>
          {t('Admins: sign in with your campus account')}
        </a>
      )}
    </form>
  );
}
