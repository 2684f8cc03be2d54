import { after, before, bodyOf, type Element, ofKind, sortIntoLayers } from '../../../labelling/pipelines/graph.js';

/** In pixels. */
export const NODE = { width: 176, height: 56 };
const GAP = { across: 16, down: 30 };
/** The width of a way that passes a layer, or that leads a loop back. */
const LANE = 20;

interface Slot<Item> {
  /** Missing where an edge only passes through. */
  item?: Item;
  from: Slot<Item>[];
  x: number;
  y: number;
}

const widthOf = ({ item }: Slot<unknown>): number => (item ? NODE.width : LANE);
const centreOf = (slot: Slot<unknown>): number => slot.x + widthOf(slot) / 2;

/** An edge that skips layers gets a slot in each of them, so that it never runs behind an element. */
function assignSlots<Item extends Element>(items: Item[]): Slot<Item>[][] {
  const layers = sortIntoLayers(items, (item) => before(items, item));
  const rows = layers.map((layer) => layer.map((item): Slot<Item> => ({ item, from: [], x: 0, y: 0 })));
  layers.forEach((layer, depth) => {
    layer.forEach((item, index) => {
      for (const next of after(items, item)) {
        let last = rows[depth][index];
        for (const row of rows.slice(depth + 1)) {
          const slot = row.find((slot) => slot.item === next) ?? { from: [], x: 0, y: 0 };
          slot.from.push(last);
          if (slot.item) break;
          row.push(slot);
          last = slot;
        }
      }
    });
  });
  return rows;
}

/** From the top down, each element under those that lead to it. Loops go back along the right. */
export function layOut<Item extends Element>(items: Item[]) {
  const rows = assignSlots(items);
  const rowWidth = (row: Slot<Item>[]): number =>
    row.reduce((sum, slot) => sum + widthOf(slot) + GAP.across, -GAP.across);
  const width = Math.max(...rows.map(rowWidth));
  const loops = ofKind(items, 'loop').sort((a, b) => bodyOf(items, a).length - bodyOf(items, b).length);
  const isLoopEnd = ({ item }: Slot<Item>): boolean =>
    loops.some((loop) => [loop.number, loop.jump].includes(item?.number ?? -1));
  const pullOn = (slot: Slot<Item>): number =>
    slot.from.reduce((sum, above) => sum + centreOf(above) / slot.from.length, 0) + (isLoopEnd(slot) ? width : 0);

  rows.forEach((row, depth) => {
    let x = (width - rowWidth(row)) / 2;
    for (const slot of row.sort((a, b) => pullOn(a) - pullOn(b))) {
      Object.assign(slot, { x, y: depth * (NODE.height + GAP.down) });
      x += widthOf(slot) + GAP.across;
    }
  });

  const slots = rows.flat();
  const edges = slots.flatMap((slot) =>
    slot.from.map((above) => {
      const [fromX, toX, middle] = [centreOf(above), centreOf(slot), slot.y - GAP.down / 2];
      const curve = `M${fromX} ${above.y + NODE.height}C${fromX} ${middle} ${toX} ${middle - 8} ${toX} ${slot.y - 6}`;
      return { path: `${curve}V${slot.item ? slot.y : slot.y + NODE.height}`, hasArrow: Boolean(slot.item) };
    }),
  );
  const waysBack = loops.map(({ number, jump }, lane) => {
    const [from, to] = [number, jump].map((wanted) => slots.filter(({ item }) => item?.number === wanted)[0]);
    const [fromY, toY, x] = [from.y + NODE.height / 2, to.y + NODE.height / 2, width + (lane + 1) * LANE];
    return `M${from.x + NODE.width} ${fromY}H${x - 8}q8 0 8 -8V${toY + 8}q0 -8 -8 -8H${to.x + NODE.width}`;
  });
  return {
    width: width + loops.length * LANE + 1,
    height: rows.length * (NODE.height + GAP.down) - GAP.down,
    nodes: slots.flatMap(({ item, x, y }) => (item ? { item, x, y } : [])),
    edges,
    waysBack,
  };
}
