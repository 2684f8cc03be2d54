import { type Inheritance, isDefinition } from '../entity.js';
import { Fault } from './refusal.js';
import type { Entry, WriteContext } from './write-context.js';

const MAX_ANCESTORS = 100;

export function writeParents(context: WriteContext, entry: Entry): void {
  const { model, store } = context;
  const { id, kind, role, about, old } = entry;
  const parentRole = role === 'Property' ? 'Property' : 'RecordType';
  const parents = new Map<number, Inheritance>();
  for (const parent of about.parents ?? []) {
    const definition = context.definitionOf(parent, parentRole);
    if (definition?.role !== parentRole) {
      throw new Fault(
        'parents',
        `has the parent "${parent.name ?? parent.id}", but there is no such ${parentRole}: insert it first`,
      );
    }
    parents.set(definition.id, parent.inheritance ?? 'OBLIGATORY');
  }
  if (model.find(id)?.isBuiltIn) {
    if ([...parents.keys()].every((parent) => old?.parents.some((known) => known.id === parent))) return;
    throw new Fault('parents', 'is built in, and takes no other parents: give it properties instead');
  }
  if (!isDefinition(entry)) checkBuiltInTypes(context, entry, parents);
  if (kind === 'record' && role === 'Record' && parents.size === 0)
    throw new Fault('parents', 'has no parent: name its record type');
  store.tables.run('DELETE FROM archive_parents WHERE entity = ?', id);
  for (const [parent, inheritance] of parents)
    store.tables.run('INSERT INTO archive_parents VALUES (?, ?, ?, ?)', id, kind, parent, inheritance);
}

/** Whether something is a lecture is for the store to say. Takes the types that it says so of out of `parents`. */
function checkBuiltInTypes({ model }: WriteContext, { kind, old }: Entry, parents: Map<number, Inheritance>): void {
  const given = kind === 'record' ? [] : [old?.parents[0].id ?? model.builtIn('Course').id];
  const natural = model.above(given);
  const foreign = [...model.above([...parents.keys()])].find((type) => model.get(type).isBuiltIn && !natural.has(type));
  if (foreign !== undefined) {
    throw new Fault(
      'parents',
      `cannot become a ${model.get(foreign).name}, since those come from the halls: refer to one instead`,
    );
  }
  for (const type of natural) parents.delete(type);
}

/** Call it for each definition, once all have their parents. */
export function checkAncestry({ model }: WriteContext, { id }: Entry): void {
  const ancestors = model.above(model.get(id).parents.map((parent) => parent.id));
  if (ancestors.has(id)) throw new Fault('parents', 'would be its own ancestor: take one parent out of the circle');
  if (ancestors.size > MAX_ANCESTORS)
    throw new Fault('parents', `is past the limit of ${MAX_ANCESTORS} ancestors: flatten the model`);
}
