import type { Part } from '../../context.js';
import { Claims } from '../claims.js';
import { PictureFolders } from '../picture-folders.js';
import { labellingRoutes } from '../routes.js';
import { Tasks } from '../tasks.js';
import { Engine } from './engine.js';
import { Projects } from './projects.js';
import { pipelineRoutes } from './routes.js';
import { Runs } from './runs.js';

/** Pipelines, and the labelling that they ask people for. */
export const pipelines: Part = (app, { store, sandbox, log }) => {
  const { database, folder } = store;
  const [tasks, runs] = [new Tasks(database, folder), new Runs(database, folder)];
  const resources = {
    tasks,
    runs,
    folders: new PictureFolders(folder),
    projects: new Projects(folder, sandbox),
    sandbox,
  };
  const engine = new Engine(resources, log);

  labellingRoutes(
    app,
    { database, tasks, claims: new Claims(database), onFinished: () => engine.advance() },
    {
      folders: resources.folders,
      isInUse: (name) => runs.all().some(({ steps }) => steps.some((step) => step.folder === name.normalize())),
    },
  );
  pipelineRoutes(app, store, resources, engine);
  app.addHook('onListen', async () => engine.advance());
  app.addHook('onClose', () => engine.close());
};
