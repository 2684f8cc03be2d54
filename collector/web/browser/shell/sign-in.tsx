import { useState } from 'preact/hooks';
import { api, useAction } from './api.js';
import { t } from './language.js';
import { PageHead, Problem } from './page-parts.js';
import type { Role } from './session.js';

export function SignIn({ needs, onSignedIn }: { needs: Role; onSignedIn: () => unknown }) {
  const [token, setToken] = useState('');
  const { run, busy, error } = useAction(onSignedIn);
  const restriction = needs === 'admin' ? t('This page is for admins') : t('This page is for lecturers');
  const submit = (event: Event): void => {
    event.preventDefault();
    void run(() => api('POST', '/api/session', { token }));
  };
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
    </form>
  );
}
