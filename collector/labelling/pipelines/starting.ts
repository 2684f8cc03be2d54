import { z } from 'zod';
import { InputError } from '../../../common/index.js';
import type { PictureFolders } from '../picture-folders.js';
import type { Tasks } from '../tasks.js';
import { argumentValue } from './definition.js';
import { type Arguments, type Element, titleOf } from './graph.js';
import type { Template } from './projects.js';
import type { Step } from './runs.js';

/** More than the largest public label trees. */
const MAX_LABELS = 2000;

const name = z.string().trim().normalize().min(1).max(200);
const leaf = z.union([
  name.transform((name) => ({ name })),
  z.object({ name, parent: name.optional(), description: z.string().optional(), color: z.string().optional() }),
]);

export const elementSettings = z.strictObject({
  folder: z.string().optional().describe("A datasource's: one of the imported picture folders"),
  arguments: z.record(z.string(), argumentValue).default({}).describe("A script's"),
  choice: z.int().min(0).default(0).describe("An annoTask's: 0 for the task itself, and from 1 for its alternatives"),
  labels: z.array(leaf).max(MAX_LABELS).optional().describe("An annoTask's, in place of its own"),
});

export const startSettings = z.strictObject({
  pipeline: z.string().describe('Its `name`'),
  title: name.optional(),
  course: z.string().nullish().describe('Its lecturers may label too'),
  elements: z.record(z.string(), elementSettings).default({}).describe("By the element's `number`"),
});

type Settings = z.output<typeof elementSettings>;

export function withValues(declared: Arguments, values: Settings['arguments']): Arguments {
  const unknown = Object.keys(values).find((name) => !Object.hasOwn(declared, name));
  if (unknown !== undefined) throw new InputError(`the script has no argument ${JSON.stringify(unknown)}`);
  const given = new Map(Object.entries(values));
  return Object.fromEntries(
    Object.entries(declared).map(([name, { value, help }]) => [name, { value: given.get(name) ?? value, help }]),
  );
}

interface Start {
  title: string;
  course: number | null;
  settings: Record<string, Settings>;
  tasks: Tasks;
  folders: PictureFolders;
}

function createStep(element: Element, { title, course, settings, tasks, folders }: Start): Step {
  const given = settings[element.number] ?? elementSettings.parse({});
  const refuse = (advice: string) => new InputError(`${titleOf(element)} (element ${element.number}): ${advice}`);
  const fresh = { state: 'pending', iteration: 0 } as const;
  switch (element.kind) {
    case 'datasource': {
      const folder = folders.list().find(({ name }) => name === given.folder?.normalize());
      if (!folder) throw refuse('choose one of the imported picture folders');
      return { ...element, ...fresh, folder: folder.name };
    }
    case 'script':
      return { ...element, ...fresh, arguments: withValues(element.arguments, given.arguments) };
    case 'annoTask': {
      const choice = element.choices.at(given.choice);
      if (!choice) throw refuse(`it has no choice ${given.choice}`);
      const { labels, ...definition } = choice;
      const leaves = given.labels ?? labels.map((name) => ({ name }));
      const tree = [...new Map(leaves.map((leaf) => [leaf.name, leaf])).values()];
      if (definition.type === 'mia' && tree.length === 0) throw refuse('name the labels that may be given');
      return { ...element, ...fresh, choices: [choice], task: tasks.create({ title, definition, tree, course }) };
    }
    default:
      return { ...element, ...fresh };
  }
}

/** The steps of a new run, with its labelling tasks made. Call it in a transaction. */
export function createSteps({ elements, python }: Template, start: Start): Step[] {
  if (python.length > 0) {
    throw new InputError(`Python scripts do not run: port ${python.join(', ')} and import the project again`);
  }
  const stray = Object.keys(start.settings).find((key) => !elements.some(({ number }) => String(number) === key));
  if (stray !== undefined) throw new InputError(`the pipeline has no element ${stray}`);
  return elements.map((element) => createStep(element, start));
}
