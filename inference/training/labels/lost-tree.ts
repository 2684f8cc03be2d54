import { InputError, loadSheets, readText, type SheetRow } from '../../../common/index.js';
import { type Format, LABEL_FILE_LIMIT } from './format.js';
import { type LabelSet, type Leaf, labelNamesOf } from './label-set.js';

const { formatSheet, numberAt, parseSheet } = await loadSheets();
export const TREE_COLUMNS = ['idx', 'name', 'parent_leaf_id'];

function parseLeaf({ place, cells }: SheetRow, parent?: string): Leaf {
  if (!cells.name) throw new InputError(`${place}  name is missing: give the label one`);
  return {
    name: cells.name,
    parent,
    description: cells.description,
    color: cells.color,
    externalId: cells.external_id,
  };
}

export function parseLabelTree(text: string, file: string): LabelSet {
  const rows = parseSheet(text, file, TREE_COLUMNS);
  const children = new Map<number | undefined, SheetRow[]>();
  const ids = new Set<number>();
  for (const row of rows) {
    const id = numberAt(row, 'idx');
    if (id === undefined || ids.has(id)) throw new InputError(`${row.place}  idx is missing or taken: number the row`);
    ids.add(id);
    const parent = numberAt(row, 'parent_leaf_id');
    if (!children.get(parent)?.push(row)) children.set(parent, [row]);
  }
  const [root, second] = children.get(undefined) ?? [];
  if (!root) throw new InputError(`${file} has no root: leave parent_leaf_id empty in the first row`);
  if (second) throw new InputError(`${second.place}  is a second root: give it a parent_leaf_id`);

  // A map visits what is added while it is walked, so this goes down the whole tree.
  const leaves = new Map([[root, parseLeaf(root)]]);
  for (const [row, { name }] of leaves) {
    for (const child of children.get(numberAt(row, 'idx')) ?? []) {
      leaves.set(child, parseLeaf(child, row === root ? undefined : name));
    }
  }
  const stray = rows.find((row) => !leaves.has(row));
  if (stray) throw new InputError(`${stray.place}  does not lead to the root: correct its parent_leaf_id`);
  const [first, ...tree] = leaves.values();
  return { root: first, tree, pictures: [] };
}

export const lostTree: Format = {
  holds: [],
  fileName: 'label-tree.csv',

  read: async ({ files: [file] }) => parseLabelTree(readText(file, LABEL_FILE_LIMIT), file),

  async write(set, losses) {
    losses.add('pictures left out', set.pictures.length);
    const names = labelNamesOf(set);
    const leaves = new Map(set.tree.map((leaf) => [leaf.name, leaf]));
    const rows = [set.root ?? { name: 'labels' }, ...names.map((name) => leaves.get(name) ?? { name })].map(
      ({ name, description, externalId, parent, color }: Leaf, index) => {
        const parentId = index === 0 ? undefined : names.indexOf(parent ?? '') + 1;
        return [index, name, description, externalId, parentId, index === 0 ? 'True' : undefined, color];
      },
    );
    return formatSheet([['idx', 'name', 'description', 'external_id', 'parent_leaf_id', 'is_root', 'color'], ...rows]);
  },
};
