// A pipeline's shape. The engine, the checks and the web page's drawing all read it from here.

import type { TaskDefinition } from '../configuration.js';

export const KINDS = ['datasource', 'script', 'annoTask', 'loop', 'dataExport', 'visualOutput'] as const;

export type Arguments = Record<string, { value: string; help: string }>;
export type TaskChoice = TaskDefinition & { labels: string[] };

export interface Links {
  /** LOST's `peN`, which is not the place in the list. */
  number: number;
  next: number[];
}

export type Element = Links &
  (
    | { kind: 'datasource'; name: string }
    | { kind: 'script'; name?: string; path: string; description: string; arguments: Arguments; timeoutSeconds: number }
    | { kind: 'annoTask'; choices: TaskChoice[] }
    | { kind: 'loop'; jump: number; maxIteration: number | null }
    | { kind: 'dataExport' }
    | { kind: 'visualOutput' }
  );

export interface Pipeline {
  description: string;
  elements: Element[];
}

export function ofKind<Item extends Element, Kind extends Element['kind']>(items: Item[], kind: Kind) {
  return items.filter((item): item is Item & { kind: Kind } => item.kind === kind);
}

export const before = <Item extends Links>(items: Item[], { number }: Links): Item[] =>
  items.filter(({ next }) => next.includes(number));

export const after = <Item extends Links>(items: Item[], { next }: Links): Item[] =>
  items.filter(({ number }) => next.includes(number));

/** The start and all that follows from it. */
export function reachedFrom<Item>(start: Item[], step: (item: Item) => Item[]): Set<Item> {
  const reached = new Set(start);
  // A set visits what is added while it is walked.
  for (const item of reached) for (const next of step(item)) reached.add(next);
  return reached;
}

/** What a loop runs again: its target and all that follows, side branches too, but nothing from the loop onwards. */
export function bodyOf<Item extends Element>(items: Item[], loop: Item & { kind: 'loop' }): Item[] {
  const onwards = (start: Item[]) => reachedFrom(start, (item) => after(items, item));
  const beyond = onwards([loop]);
  return [...onwards(items.filter(({ number }) => number === loop.jump))].filter((item) => !beyond.has(item));
}

/** All that has to finish before the element starts. */
export function awaitedBy<Item extends Element>(items: Item[], item: Item): Item[] {
  return [...before(items, item), ...ofKind([item], 'loop').flatMap((loop) => bodyOf(items, loop))];
}

/** The innermost loop that runs the element again. */
export function loopAround<Item extends Element>(items: Item[], item: Item): (Item & { kind: 'loop' }) | undefined {
  return ofKind(items, 'loop')
    .map((loop) => ({ loop, body: bodyOf(items, loop) }))
    .filter(({ body }) => body.includes(item))
    .sort((a, b) => a.body.length - b.body.length)
    .at(0)?.loop;
}

/** The elements in layers, each after all that it follows. Those in a circle, or behind one, are left out. */
export function sortIntoLayers<Item>(items: Item[], follows: (item: Item) => Item[]): Item[][] {
  const left = new Map(items.map((item) => [item, follows(item)]));
  const layers: Item[][] = [];
  for (;;) {
    const layer = [...left].filter(([, others]) => !others.some((other) => left.has(other))).map(([item]) => item);
    if (layer.length === 0) return layers;
    for (const item of layer) left.delete(item);
    layers.push(layer);
  }
}

export function titleOf(element: Element): string {
  switch (element.kind) {
    case 'datasource':
      return element.name;
    case 'script':
      return element.path.replace(/^.*[/:]/, '');
    case 'annoTask':
      return element.choices[0].name;
    default:
      return { loop: 'Loop', dataExport: 'Downloads', visualOutput: 'Report' }[element.kind];
  }
}
