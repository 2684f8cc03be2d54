import type { Part } from '../../context.js';
import { Fleet } from '../../fleet/fleet.js';
import { Notebooks } from '../../notebooks/notebooks.js';
import { Reader } from '../../notebooks/text/reader.js';
import { Matcher } from '../../notebooks/uploads/matcher.js';
import { courseRoutes } from './courses.js';
import { deckRoutes } from './decks.js';
import { downloadRoutes } from './downloads.js';
import { enrolmentRoutes } from './enrolment.js';
import { hallRoutes } from './halls.js';
import { lectureRoutes } from './lectures.js';
import { liveRoutes } from './live.js';
import { Lookups } from './lookups.js';
import { modelRoutes } from './models.js';
import { pictureRoutes } from './pictures.js';
import { Presenter } from './presenter.js';
import { searchRoutes } from './search.js';
import type { Services } from './services.js';

const ROUTES = [
  courseRoutes,
  lectureRoutes,
  pictureRoutes,
  liveRoutes,
  downloadRoutes,
  searchRoutes,
  deckRoutes,
  hallRoutes,
  enrolmentRoutes,
  modelRoutes,
];

/** The JSON API, and what works behind it: reading the text of pages, matching slides to decks, watching the halls. */
export const api: Part = (app, context) => {
  const { store } = context;
  const notebooks = new Notebooks(store);
  const reader = new Reader({ ...context, notebooks });
  const matcher = new Matcher({ ...context, notebooks });
  const fleet = new Fleet(context);
  app.addHook('onClose', async () => {
    fleet.close();
    await Promise.all([reader.close(), matcher.close()]);
  });

  const present = new Presenter(store, notebooks);
  const services: Services = { ...context, find: new Lookups(store), present, notebooks, reader, matcher, fleet };
  for (const addRoutes of ROUTES) addRoutes(app, services);
};
