import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import { t } from './language.js';

interface PageHeadProps {
  title: string;
  above?: ComponentChildren;
  below?: ComponentChildren;
  /** The page's buttons. */
  children?: ComponentChildren;
}

/** The page's heading, which also names the browser's tab. */
export function PageHead({ title, above, below, children }: PageHeadProps) {
  useEffect(() => {
    document.title = `${title} · Tafelbild`;
  }, [title]);
  return (
    <header class="page-head">
      <div>
        {above && <p class="above">{above}</p>}
        <h1>{title}</h1>
        {below && <p class="faint">{below}</p>}
      </div>
      {children && <div class="row">{children}</div>}
    </header>
  );
}

/** Shows nothing without an error. */
export function Problem({ error }: { error?: Pick<Error, 'message'> }) {
  if (!error) return null;
  return (
    <p class="problem" role="alert">
      {t.relay(error.message)}
    </p>
  );
}

/** Stands in for what has not been loaded: yet, or at all. */
export function Pending({ error }: { error?: Error }) {
  if (error) return <Problem error={error} />;
  return (
    <p class="pending" role="status">
      {t('Loading…')}
    </p>
  );
}

export const Empty = ({ children }: { children: ComponentChildren }) => <p class="empty">{children}</p>;

/** The button under a list from `usePaged`. */
export function More({ more }: { more?: () => unknown }) {
  if (!more) return null;
  return (
    <button type="button" class="more" onClick={more}>
      {t('Show more')}
    </button>
  );
}

/** `tabs` maps each name to its address. */
export function Tabs({ label, tabs, current }: { label: string; tabs: Record<string, string>; current: string }) {
  return (
    <nav class="tabs" aria-label={label}>
      {Object.entries(tabs).map(([name, address]) => (
        <a key={name} href={address} aria-current={address === current ? 'page' : undefined}>
          {name}
        </a>
      ))}
    </nav>
  );
}
