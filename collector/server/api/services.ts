import type { Context } from '../../context.js';
import type { Fleet } from '../../fleet/fleet.js';
import type { Notebooks } from '../../notebooks/notebooks.js';
import type { Reader } from '../../notebooks/text/reader.js';
import type { Matcher } from '../../notebooks/uploads/matcher.js';
import type { Lookups } from './lookups.js';
import type { Presenter } from './presenter.js';

/** What the API's routes are handed. */
export interface Services extends Context {
  find: Lookups;
  present: Presenter;
  notebooks: Notebooks;
  reader: Reader;
  matcher: Matcher;
  fleet: Fleet;
}
