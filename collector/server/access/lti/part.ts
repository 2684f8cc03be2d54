import type { Part } from '../../../context.js';
import { launchRoutes } from './launches.js';
import { openTieOffers, tyingRoutes } from './tying.js';

/** The collector as an LTI 1.3 tool, which a learning platform launches from its courses. */
export const lti: Part = (app, context) => {
  const offers = openTieOffers(context.auth.cookieKey);
  tyingRoutes(app, context, offers);
  app.register(async (scope) => launchRoutes(scope, context, offers));
};
