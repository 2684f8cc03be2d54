import { useEffect, useState } from 'preact/hooks';
import { t } from './language.js';
import type { Route } from './router.js';
import { isAtLeast, type Session } from './session.js';

function Entry({ route, session, isCurrent }: { route: Route; session: Session; isCurrent: boolean }) {
  const [isOfUse, setOfUse] = useState(!route.isOfUse);
  useEffect(() => void route.isOfUse?.(session).then(setOfUse, () => setOfUse(true)), [route, session]);
  if (!isOfUse && !isCurrent) return null;
  return (
    <a href={route.path} aria-current={isCurrent ? 'page' : undefined}>
      {route.nav}
    </a>
  );
}

/** The tabs that this session can use. */
export function Navigation({ routes, current, session }: { routes: Route[]; current?: Route; session: Session }) {
  const entries = routes.filter(({ nav, role }) => nav && isAtLeast(session, role));
  const isCurrent = ({ path }: Route): boolean =>
    path === (current?.under ?? current?.path) || Boolean(current?.path.startsWith(`${path}/`));
  return (
    <nav aria-label={t('Main')}>
      {entries.map((route) => (
        <Entry key={route.path} route={route} session={session} isCurrent={isCurrent(route)} />
      ))}
    </nav>
  );
}
