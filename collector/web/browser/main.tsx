import '@fontsource/fira-sans/400.css';
import '@fontsource/fira-sans/600.css';
import './styles/tokens.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/shell.css';
import './styles/lectures.css';
import './styles/notebook.css';
import './styles/boards.css';
import './styles/halls.css';
import './styles/labelling.css';
import './styles/pipelines.css';
import './styles/archive.css';
import { render } from 'preact';
import { LocationProvider } from 'preact-iso/router';
import { routes } from './routes.js';
import { App } from './shell/app.js';
import { adaptToFrame, isFramed } from './shell/frame.js';
import { linkScope } from './shell/router.js';

if (isFramed) adaptToFrame();

render(
  <LocationProvider scope={linkScope(routes)}>
    <App routes={routes} />
  </LocationProvider>,
  document.body,
);
