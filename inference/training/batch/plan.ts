import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import { findStills, readProject } from '../../../capture/index.js';
import { InputError } from '../../../common/index.js';
import type { Room } from '../../room/room.js';
import { readRoom } from '../../room/room-file.js';
import type { Job } from './build-log.js';
import type { BatchConfig } from './config.js';
import { checkCrop, createPreparer, preparedSize, writeCrop } from './pictures.js';
import type { Dataset, ModelChoice } from './sheets.js';
import { writeStates } from './states.js';

const SUFFIX = '_flat_pc_resize_mirror';

export interface Lecture extends Dataset {
  /** Each after those that it depends on. */
  jobs: Job[];
  /** Files in its folder that are no stills. */
  skipped: string[];
  /** What could not be done, and why. */
  faults: string[];
}

/** Does what `tafelbild run` does. */
export type MakeNotebook = (run: {
  source: string;
  out: string;
  title: string;
  deck?: string;
  cores: number;
  room?: Room;
  mirror?: boolean;
}) => Promise<unknown>;

interface Planning {
  config: BatchConfig;
  model: ModelChoice;
  cores: number;
  makeNotebook: MakeNotebook;
  /** The names of prepared pictures that an earlier row has, in lower case. */
  claimed: Set<string>;
}

/** The name without its ending, unless two stills differ only in that. */
function uniqueStems(stills: string[]): string[] {
  const counts = new Map<string, number>();
  for (const { name } of stills.map(parse)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return stills.map(parse).map(({ name, ext }) => (counts.get(name) === 1 ? name : `${name}_${ext.slice(1)}`));
}

/** BilderSkript puts all lectures into one folder. One whose names are taken there gets a folder of its own. */
function claimPictureFolder({ name }: Dataset, stems: string[], { config, claimed }: Planning): string {
  const keys = stems.map((stem) => stem.toLowerCase());
  if (keys.some((key) => claimed.has(key))) return join(config.pictures, name);
  for (const key of keys) claimed.add(key);
  return config.pictures;
}

function pictureJobs(dataset: Dataset, stills: string[], planning: Planning): Job[] {
  const { config, model } = planning;
  const stems = uniqueStems(stills);
  const folder = claimPictureFolder(dataset, stems, planning);
  const projects = dataset.projects.map(readProject);
  const box = dataset.crop;
  if (box) checkCrop(box, preparedSize(projects, config.width));

  const prepare = createPreparer(projects, config.width);
  const prepared = stills.map((still, index): Job => {
    const output = join(folder, `${stems[index]}${SUFFIX}.png`);
    const inputs = [still, ...dataset.projects];
    return { rule: 'prepare', output, inputs, settings: config.width, make: () => prepare(still, output) };
  });
  const cropped = prepared.flatMap(({ output: source }, index): Job | [] => {
    if (!box) return [];
    const output = join(folder, 'crop', `${stems[index]}${SUFFIX}_crop.png`);
    return { rule: 'crop', output, inputs: [source], settings: box, make: () => writeCrop(source, box, output) };
  });

  const boards = (box ? cropped : prepared).map(({ output }) => output);
  const output = join(config.states, dataset.name, `results_model_${model.index}`, 'prediction.csv');
  const inputs = model.file ? [...boards, model.file] : boards;
  const make = () => writeStates(boards, model, config.project, output);
  return [...prepared, ...cropped, { rule: 'states', output, inputs, settings: model.name, make }];
}

const filesAt = (path: string): string[] =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(path).map((name) => join(path, name)) : [path];

/** From the stills themselves: the prepared pictures are too small to read. */
function notebookJob({ name, title, folder, room, deck }: Dataset, stills: string[], planning: Planning): Job {
  const { config, cores, makeNotebook } = planning;
  const out = join(config.notebooks, name);
  return {
    rule: 'notebook',
    output: join(out, 'notebook.json'),
    inputs: [...stills, ...[room, deck].flatMap((path) => (path ? filesAt(path) : []))],
    settings: title,
    async make() {
      const view = room ? { room: readRoom(room) } : { mirror: true };
      await makeNotebook({ source: folder, out, title, deck, cores, ...view });
      const documents = ['notebook.pdf', 'index.html', 'sequence.jsonl'].map((name) => join(out, name));
      return [...documents, ...filesAt(join(out, 'pages'))].filter(existsSync);
    },
  };
}

/** What each row asks for. A row that cannot be done says why, and does not hold up the others. */
export async function planLectures(datasets: Dataset[], given: Omit<Planning, 'claimed'>): Promise<Lecture[]> {
  const planning = { ...given, claimed: new Set<string>() };
  const lectures: Lecture[] = [];
  for (const dataset of datasets) {
    const lecture: Lecture = { ...dataset, jobs: [], skipped: [], faults: [] };
    lectures.push(lecture);
    try {
      const stills = (await findStills([dataset.folder], (line) => lecture.skipped.push(line))).map(({ path }) => path);
      // The notebook needs no Hugin project, so it is made even where one is missing.
      lecture.jobs = [notebookJob(dataset, stills, planning)];
      lecture.jobs = [...pictureJobs(dataset, stills, planning), ...lecture.jobs];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      lecture.faults.push(`${dataset.place}  ${error.message}`);
    }
  }
  return lectures;
}
