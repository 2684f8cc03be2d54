import { z } from 'zod';
import { checked, InputError, parseJson, readText } from '../../../common/index.js';
import { taskDefinition } from '../configuration.js';
import { findFaults } from './faults.js';
import { type Element, KINDS, type Pipeline } from './graph.js';

/** LOST's own pipelines have under ten. Past this, no one could read the drawing. */
const MAX_ELEMENTS = 200;
/** Enough to train on a few thousand pictures. */
const USUAL_TIMEOUT_SECONDS = 3600;
const MAX_TIMEOUT_SECONDS = 7 * 86_400;

const text = z.string('write text');
const remark = text.nullish().transform((given) => given ?? '');
const number = z.preprocess(
  (given) => (typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given),
  z.int("write an element's peN, such as 1").min(0, 'write 0 or more'),
);
const object = <Shape extends z.ZodRawShape>(shape: Shape) => z.object(shape, 'write an object in { }');

export const argumentValue = z
  .union([z.string(), z.number(), z.boolean()], 'write text, a number, true or false')
  .transform(String);
export const scriptArguments = z
  .record(text, object({ value: argumentValue, help: remark }), 'write { "name": { "value": …, "help": … } }')
  .nullish()
  .transform((given) => given ?? {});

const choice = z.intersection(
  taskDefinition,
  object({ labels: z.array(text.trim().min(1, 'name the label'), 'write a list of names').default([]) }),
);

const bodies = {
  datasource: object({
    type: text.regex(/^\s*rawFile\s*$/i, 'write "rawFile"').optional(),
    name: text.default('Pictures'),
  }),
  script: object({
    name: text.trim().optional().catch(undefined),
    path: text.trim().min(1, "name the script's file"),
    description: remark,
    arguments: scriptArguments,
    timeoutSeconds: z
      .number('write seconds, such as 600')
      .positive('write more than 0')
      .max(MAX_TIMEOUT_SECONDS, `write at most ${MAX_TIMEOUT_SECONDS}`)
      .default(USUAL_TIMEOUT_SECONDS),
  }),
  annoTask: z.intersection(choice, object({ alternatives: z.array(choice, 'write a list of tasks').default([]) })),
  loop: object({
    peJumpId: number,
    maxIteration: z.int('write a whole number, or null').min(1, 'write 1 or more, or null').nullish(),
  }),
  dataExport: object({}),
  visualOutput: object({}),
};

const head = z.looseObject(
  { peN: number, peOut: z.array(number, 'write a list, such as [2], or null').nullish() },
  'write an object in { }',
);

const file = z.object(
  {
    description: remark,
    'pipe-schema-version': z.coerce.number('write 1.0').lt(2, 'only version 1 is known').optional(),
    elements: z
      .array(head, 'list the elements in [ ]')
      .min(1, 'list at least one element')
      .max(MAX_ELEMENTS, `list at most ${MAX_ELEMENTS} elements`),
  },
  'write an object with "elements"',
);

function parseElement({ peN, peOut, ...rest }: z.output<typeof head>, path: string): Element {
  const place = `${path}  element ${peN}`;
  const [kind, second] = KINDS.filter((name) => name in rest);
  if (second) throw new InputError(`${place} is both ${kind} and ${second}: make two elements of it`);
  if (!kind) {
    const found = Object.keys(rest).map((key) => JSON.stringify(key));
    throw new InputError(`${place} has ${found.join(', ') || 'no kind'}: give it one of ${KINDS.join(', ')}`);
  }
  checked(rest, place, z.object({ [kind]: bodies[kind] }));
  const links = { number: peN, next: [...new Set(peOut)] };
  switch (kind) {
    case 'datasource':
      return { ...links, kind, name: bodies[kind].parse(rest[kind]).name };
    case 'script':
      return { ...links, kind, ...bodies[kind].parse(rest[kind]) };
    case 'annoTask': {
      const { alternatives, ...first } = bodies[kind].parse(rest[kind]);
      return { ...links, kind, choices: [first, ...alternatives] };
    }
    case 'loop': {
      const { peJumpId, maxIteration } = bodies[kind].parse(rest[kind]);
      return { ...links, kind, jump: peJumpId, maxIteration: maxIteration ?? null };
    }
    default:
      return { ...links, kind };
  }
}

/** A pipeline in LOST's JSON. Throws an InputError that explains what is broken. */
export function readPipeline(path: string): Pipeline {
  const { description, elements: given } = parseJson(readText(path, { holdsNames: true }), path, file);
  const elements = given.map((element) => parseElement(element, path));
  const faults = findFaults(elements);
  if (faults.length > 0) throw new InputError(faults.map((fault) => `${path}  ${fault}`).join('\n'));
  return { description, elements };
}
