import { TIE_PATH } from '../../links.js';
import { api, type Route, t } from './shell/index.js';
import type { Session } from './shell/session.js';

/** A lecturer labels only the tasks that an admin has opened to their course. */
const mayLabel = async ({ role }: Session): Promise<boolean> =>
  role === 'admin' || (await api<{ tasks: unknown[] }>('GET', '/api/labelling/tasks')).tasks.length > 0;

/** Every page. One with `nav` is in the navigation for its role and above; each is loaded when first opened. */
export const routes: Route[] = [
  // Notebooks
  { path: '/', role: 'student', nav: t('Lectures'), load: () => import('./lectures/home.js') },
  { path: '/courses/:course', role: 'student', under: '/', load: () => import('./lectures/course.js') },
  { path: '/courses/:course/:tab', role: 'lecturer', under: '/', load: () => import('./lectures/course.js') },
  { path: '/lectures/:lecture', role: 'student', under: '/', load: () => import('./notebook/page.js') },
  { path: '/search', role: 'student', nav: t('Search'), load: () => import('./lectures/search.js') },
  { path: TIE_PATH, role: 'nobody', load: () => import('./lectures/tie-page.js') },
  { path: '/halls', role: 'admin', nav: t('Halls'), load: () => import('./halls/page.js') },
  { path: '/halls/:hall', role: 'admin', under: '/halls', load: () => import('./halls/hall-page.js') },
  // Teaching it a hall
  {
    path: '/labelling',
    role: 'lecturer',
    nav: t('Labelling'),
    isOfUse: mayLabel,
    load: () => import('./labelling/overview.js'),
  },
  { path: '/labelling/tasks/:task', role: 'lecturer', wide: true, load: () => import('./labelling/task-page.js') },
  { path: '/labelling/start', role: 'admin', load: () => import('./pipelines/start-page.js') },
  { path: '/labelling/runs/:run', role: 'admin', load: () => import('./pipelines/run-page.js') },
  // The archive
  { path: '/archive', role: 'student', nav: t('Archive'), load: () => import('./archive/page.js') },
];
