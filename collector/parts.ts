import { archive } from './archive/part.js';
import type { Part } from './context.js';
import { pipelines } from './labelling/pipelines/part.js';
import { maintenance } from './maintenance.js';
import { feeds } from './notifications/feed.js';
import { homeAssistant } from './notifications/home-assistant.js';
import { notifications } from './notifications/notifications.js';
import { courseLinks } from './server/access/course-links.js';
import { lti } from './server/access/lti/part.js';
import { staffSignIn } from './server/access/staff.js';
import { api } from './server/api/api.js';
import { health } from './server/health.js';
import { signIn } from './server/sign-in.js';
import { webPage } from './web/web-page.js';

/** Everything that a full collector serves and does, beyond taking in what the halls send. */
export const parts: Part[] = [
  health,
  signIn,
  courseLinks,
  lti,
  staffSignIn,
  maintenance,
  notifications,
  feeds,
  homeAssistant,
  // Notebooks and the web page
  api,
  webPage,
  // Teaching it a hall
  pipelines,
  // The archive
  archive,
];
