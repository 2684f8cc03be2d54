import { parse } from 'node:path';
import { type Command, Option } from 'commander';
import {
  dewarp,
  findStills,
  mapProjects,
  type Picture,
  readProject,
  readStillFile,
  type Still,
  type StillFile,
  samplesOf,
  sizeText,
  type ViewMap,
} from '../../capture/index.js';
import { InputError } from '../../common/index.js';
import type { Room } from '../../inference/index.js';
import { openProgress } from '../progress.js';
import { ViewFolder } from '../view-folder.js';

interface Options {
  out: string;
  room?: string;
  pto?: string[];
  mirror?: boolean;
}

/** The views of a still. Throws an InputError if it has the wrong shape. */
type Mapper = (file: StillFile) => { named: { name?: string; map: ViewMap }[]; blank?(still: Still): Still };

// Hugin projects need no detector.
const loadInference = () => import('../../inference/index.js');

function projectMapper(files: string[], mirror?: boolean): Mapper {
  const projects = files.map(readProject);
  return (file) => ({ named: [{ map: mapProjects(projects, { source: { ...file, name: file.path }, mirror }) }] });
}

async function survey(files: StillFile[], mirror?: boolean): Promise<Room> {
  const { openDetectors, SURVEY_STILLS, surveyRoom } = await loadInference();
  const samples = await samplesOf(files, SURVEY_STILLS);
  const detectors = await openDetectors();
  const room = await surveyRoom(samples, { ...detectors, mirror: mirror ?? false }).finally(() => detectors.close());
  if (room.surfaces.length === 0) {
    console.error('No board or screen was found, so only the stage is written: give their corners with --room');
  }
  return room;
}

async function roomMapper(files: StillFile[], options: Options): Promise<Mapper> {
  const { blankAreas, readRoom, roomForSize, viewMapsOf } = await loadInference();
  const room = options.room ? readRoom(options.room) : await survey(files, options.mirror);
  return (file) => {
    const fitted = roomForSize(room, file);
    const named = fitted && viewMapsOf({ ...fitted, mirror: options.mirror ?? fitted.mirror });
    if (named) return { named, blank: (still) => blankAreas(still, room) };
    throw new InputError(
      `${file.path} has ${sizeText(file)} pixels, but ${options.room ?? 'the room'} is for ${sizeText(room.size)}: ` +
        'give it a room of its own',
    );
  };
}

/** Makes the maps once for each size of still. */
function createDewarper(mapper: Mapper): (file: StillFile) => Promise<{ name: string; view: Picture }[]> {
  const bySize = new Map<string, ReturnType<Mapper>>();
  return async (file) => {
    const { named, blank } = bySize.get(sizeText(file)) ?? mapper(file);
    bySize.set(sizeText(file), { named, blank });
    const still = { ...(await readStillFile(file.path)), name: file.path };
    const maps = named.map(({ map }) => map);
    return (await dewarp(blank?.(still) ?? still, maps)).map((view, i) => ({
      name: [parse(file.path).name, named[i].name ?? []].flat().join('-'),
      view,
    }));
  };
}

async function writeViews(paths: string[], options: Options): Promise<void> {
  const byProjects = options.pto && projectMapper(options.pto, options.mirror);
  const files = await findStills(paths, (message) => console.error(`Skipped: ${message}`));
  const viewsOf = createDewarper(byProjects ?? (await roomMapper(files, options)));
  const folder = new ViewFolder(
    options.out,
    files.map(({ path }) => path),
  );
  const progress = openProgress();
  progress.start(files.length);
  let skipped = 0;
  try {
    for (const file of files) {
      const views = await viewsOf(file).catch((error: unknown) => {
        if (!(error instanceof InputError) || ++skipped === files.length) throw error;
        progress.say(`Skipped: ${error.message}`);
        return [];
      });
      for (const { name, view } of views) progress.say(await folder.write(name, view), process.stdout);
      progress.step();
    }
  } finally {
    progress.stop();
  }
}

export function define(command: Command): void {
  command
    .argument('<still...>', 'stills of one camera, or folders of them')
    .requiredOption('--out <folder>', 'where the views go')
    .addOption(new Option('--room <file>', 'a room.yaml; without it or --pto, the room is surveyed').conflicts('pto'))
    .option('--pto <file>', 'a Hugin project; two apply one after the other', (file, earlier: string[] = []) => [
      ...earlier,
      file,
    ])
    .option('--mirror', "swap the views' left and right")
    .action(writeViews);
}
