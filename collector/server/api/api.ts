import type { Part } from '../../context.js';
import { Notebooks } from '../../notebooks/notebooks.js';
import { Reader } from '../../notebooks/text/reader.js';
import { Matcher } from '../../notebooks/uploads/matcher.js';
import { courseRoutes } from './courses.js';
import { deckRoutes } from './decks.js';
import { downloadRoutes } from './downloads.js';
import { hallRoutes } from './halls.js';
import { lectureRoutes } from './lectures.js';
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
  downloadRoutes,
  searchRoutes,
  deckRoutes,
  hallRoutes,
  modelRoutes,
];

/** The JSON API, and the two job queues behind it: reading the text of pages, and matching slides to decks. */
export const api: Part = (app, context) => {
  const { store } = context;
  const notebooks = new Notebooks(store);
  const reader = new Reader({ ...context, notebooks });
  const matcher = new Matcher({ ...context, notebooks });
  app.addHook('onClose', async () => {
    await Promise.all([reader.close(), matcher.close()]);
  });

  const present = new Presenter(store, notebooks);
  const services: Services = { ...context, find: new Lookups(store), present, notebooks, reader, matcher };
  for (const addRoutes of ROUTES) addRoutes(app, services);
};
