import { InputError } from '../../common/index.js';
import { ADMIN } from '../store/index.js';
import type { Archive } from './archive.js';
import { type Draft, type Entity, elementOf, fold } from './entity.js';
import type { Model } from './model/model.js';
import { parseModel, type Stated } from './model/model-file.js';
import { Refusal } from './writing/refusal.js';

interface Change {
  draft: Draft;
  lines: string[];
}

const isSame = (a = '', b = ''): boolean => fold(a) === fold(b);
const isList = (datatype = ''): boolean => elementOf(datatype) !== datatype;

const parentLine = ({ name, inheritance }: Stated['parents'][number]): string =>
  `parent ${name}, inheriting ${inheritance.toLowerCase()} properties`;
const propertyLine = ({ name, importance, datatype }: Stated['properties'][number]): string =>
  `${importance.toLowerCase()} ${name}${datatype ? ` as ${datatype}` : ''}`;

function planInsertion(stated: Stated): Change {
  const { name, role = 'RecordType', datatype, unit, parents, properties } = stated;
  const head = `+ ${role} ${name}${datatype ? `: ${datatype}` : ''}${unit ? ` in ${unit}` : ''}`;
  const details = [...parents.map(parentLine), ...properties.map(propertyLine)];
  return { draft: { ...stated, role }, lines: [head, ...details.map((line) => `    + ${line}`)] };
}

/** Adds and alters, and takes nothing away: several files may each tell a part of one type. */
function planUpdate(model: Model, stated: Stated, old: Entity): Change | undefined {
  const datatype = stated.datatype && model.datatypeOf(stated.datatype);
  const wanted = { ...stated, datatype: datatype ? model.textOf(datatype) : stated.datatype };
  const altered = (['datatype', 'unit', 'description'] as const).filter(
    (key) => wanted[key] !== undefined && wanted[key] !== old[key],
  );
  const oldParent = (name: string) => old.parents.find((parent) => isSame(parent.name, name));
  const oldProperty = (name: string) => old.properties.find((property) => isSame(property.name, name));
  const parents = stated.parents.filter(({ name, inheritance }) => oldParent(name)?.inheritance !== inheritance);
  const properties = stated.properties.filter(({ name, importance, datatype }) => {
    const before = oldProperty(name);
    return (
      before?.importance !== importance || (datatype !== undefined && isList(datatype) !== isList(before.datatype))
    );
  });
  const details = [
    ...altered.map((key) => `~ ${key}: ${old[key] ?? 'none'} → ${wanted[key]}`),
    ...parents.map((parent) => `${oldParent(parent.name) ? '~' : '+'} ${parentLine(parent)}`),
    ...properties.map((property) => `${oldProperty(property.name) ? '~' : '+'} ${propertyLine(property)}`),
  ];
  if (details.length === 0) return undefined;
  const isKept = (changed: { name: string }[]) => (known: { name: string }) =>
    !changed.some(({ name }) => isSame(name, known.name));
  const own = new Set(model.get(old.id).declared.map(({ id }) => id));
  const kept = old.properties.filter(isKept(properties)).filter(({ id }) => own.has(id));
  return {
    draft: {
      ...old,
      ...Object.fromEntries(altered.map((key) => [key, wanted[key]])),
      parents: [...old.parents.filter(isKept(parents)), ...parents],
      // The same transaction may give a property another datatype.
      properties: [
        ...kept.map((use) => ({ ...use, datatype: model.get(use.id).role === 'Property' ? undefined : use.datatype })),
        ...properties,
      ],
    },
    lines: [`~ ${old.role} ${old.name}`, ...details.map((line) => `    ${line}`)],
  };
}

function changesFor(archive: Archive, yaml: string, file: string): Change[] {
  const { model } = archive;
  const { stated, extern } = parseModel(yaml, file);
  const absent = extern.filter((name) => model.named(name).length === 0);
  if (absent.length > 0)
    throw new InputError(`${file}  extern lists ${absent.join(', ')}, which the archive lacks: define it here`);

  return stated.flatMap((one) => {
    const candidates = model.named(one.name);
    // A bare `Room:` means a record type, and not the built-in property.
    const isKnown = candidates.some(({ isBuiltIn, role }) => !one.isBare || !isBuiltIn || role === 'RecordType');
    if (!one.role) return isKnown ? [] : planInsertion(one);
    // A built-in property is shared where it is just what the file asks for.
    const existing = candidates.find(({ isBuiltIn, role, datatype, unit }) => {
      if (!isBuiltIn || role === 'RecordType') return !isBuiltIn || one.role === role;
      return isSame(model.textOf(datatype), one.datatype) && unit === one.unit && !one.description;
    });
    if (!existing) return planInsertion(one);
    if (existing.role !== one.role) {
      throw new InputError(
        `${file}  ${one.name} is a ${one.role} here, but a ${existing.role} in the archive: rename one of them`,
      );
    }
    return planUpdate(model, one, archive.read(ADMIN, [existing.id])[0]) ?? [];
  });
}

class DryRun extends Error {}

/**
 * Gives the difference between the archive's model and the file's, line by line, and with `apply` removes it. Without,
 * the change is made and rolled back, so a difference that is shown is one that can be applied.
 */
export function syncModel(
  archive: Archive,
  { yaml, file, apply }: { yaml: string; file: string; apply: boolean },
): string[] {
  const changes = changesFor(archive, yaml, file);
  if (changes.length === 0) return [];
  const drafts = changes.map(({ draft }) => draft);
  try {
    archive.store.tables.transaction(() => {
      archive.write(ADMIN, { insert: drafts.filter(({ id }) => !id), update: drafts.filter(({ id }) => id) });
      if (!apply) throw new DryRun();
    });
  } catch (error) {
    if (error instanceof Refusal) throw new InputError(error.message.replace(/^/gm, () => `${file}  `));
    if (!(error instanceof DryRun)) throw error;
  }
  return changes.flatMap(({ lines }) => lines);
}
