import type { ComponentType } from 'preact';
import { useEffect, useErrorBoundary, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useLocation } from 'preact-iso/router';
import { api, SIGNED_OUT, useApi } from './api.js';
import { ConfirmButton } from './dialog.js';
import { t } from './language.js';
import { Navigation } from './navigation.js';
import { Empty, PageHead, Pending, Problem } from './page-parts.js';
import { matchRoute, type PageProps, type Route } from './router.js';
import { isAtLeast, type Session } from './session.js';
import { SignIn } from './sign-in.js';

function LazyPage({ route, ...props }: PageProps & { route: Route }) {
  const [{ Page, error }, setLoaded] = useState<{ Page?: ComponentType<PageProps>; error?: Error }>({});
  const [crash] = useErrorBoundary();
  useLayoutEffect(() => {
    route.load().then(setLoaded, () => setLoaded({ error: new Error(t('this page could not be loaded: reload it')) }));
  }, [route]);
  if (crash) return <Problem error={crash} />;
  return Page ? <Page {...props} /> : <Pending error={error} />;
}

export function App({ routes }: { routes: Route[] }) {
  const address = new URL(useLocation().url, location.origin);
  const { data: session, error, reload } = useApi<Session>('/api/session');
  const match = matchRoute(routes, address.pathname);
  const main = useRef<HTMLElement>(null);
  const lastPath = useRef(address.pathname);

  useEffect(() => {
    addEventListener(SIGNED_OUT, reload);
    return () => removeEventListener(SIGNED_OUT, reload);
  }, [reload]);

  // A new page begins at its top, for the eye and for the keyboard.
  useLayoutEffect(() => {
    if (lastPath.current === address.pathname) return;
    lastPath.current = address.pathname;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [address.pathname]);

  function content() {
    if (!session) return <Pending error={error} />;
    if (!match) {
      return (
        <>
          <PageHead title={t('Nothing here')} />
          <Empty>
            {t('There is no page at this address.')} <a href="/">{t('Go to the lectures.')}</a>
          </Empty>
        </>
      );
    }
    const { route, params } = match;
    if (!isAtLeast(session, route.role)) return <SignIn needs={route.role} session={session} onSignedIn={reload} />;
    return (
      <LazyPage key={address.pathname} route={route} params={params} query={address.searchParams} session={session} />
    );
  }

  return (
    <>
      <a class="skip" href="#main">
        {t('Skip to the content')}
      </a>
      <header class="top">
        <div>
          <a class="wordmark" href="/">
            Tafelbild
          </a>
          {session && <Navigation routes={routes} current={match?.route} session={session} />}
          {session && isAtLeast(session, 'student') && (
            <ConfirmButton
              class="quiet"
              label={t('Sign out')}
              question={t('Sign out? To come back you need your link or token again.')}
              onConfirm={() => api('DELETE', '/api/session').then(reload)}
            />
          )}
        </div>
      </header>
      <main id="main" ref={main} tabIndex={-1} class={match?.route.wide ? 'wide' : undefined}>
        {content()}
      </main>
    </>
  );
}
