import type { ComponentType } from 'preact';
import { exec } from 'preact-iso/router';
import type { Role, Session } from './session.js';

export interface PageProps {
  params: Record<string, string>;
  query: URLSearchParams;
  session: Session;
}

export interface Route {
  /** Such as `/lectures/:lecture`. */
  path: string;
  /** The least role that may open it. */
  role: Role;
  /** Its name in the navigation. */
  nav?: string;
  /** Keeps it out of the navigation of someone who would find nothing to do there. */
  isOfUse?: (session: Session) => Promise<boolean>;
  /** The path of the navigation's entry that it belongs under. */
  under?: string;
  /** Takes the window's whole width. */
  wide?: boolean;
  load: () => Promise<{ Page: ComponentType<PageProps> }>;
}

/** `replace` is for a page that keeps its own state in the address, and adds no step to the history. */
export function navigate(to: string, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', to);
  dispatchEvent(new PopStateEvent('popstate'));
}

export function matchRoute(routes: Route[], path: string): { route: Route; params: PageProps['params'] } | undefined {
  return routes.flatMap((route) => {
    const params = exec(path, route.path)?.params;
    return params ? { route, params } : [];
  })[0];
}

/** The links that are followed without loading the document again. Downloads and feeds lie outside. */
export const linkScope = (routes: Route[]): RegExp =>
  new RegExp(`^/(${routes.map(({ path }) => path.split('/')[1]).join('|')})([/?]|$)`);
