import { after, awaitedBy, before, bodyOf, type Element, ofKind, reachedFrom, sortIntoLayers } from './graph.js';

const named = ({ number, kind }: Element): string => `element ${number} (${kind})`;
const FILLED_BY_SCRIPTS: Element['kind'][] = ['annoTask', 'dataExport', 'visualOutput'];

function brokenNumbers(elements: Element[]): string[] {
  const numbers = elements.map(({ number }) => number);
  const twice = new Set(numbers.filter((number, index) => numbers.indexOf(number) !== index));
  const missing = (element: Element, key: string, targets: number[]): string[] =>
    targets
      .filter((target) => !numbers.includes(target))
      .map((target) => `${named(element)} has ${key} ${target}, but no element has that peN: correct the number`);
  return [
    ...[...twice].map((number) => `peN ${number} is used twice: give each element a number of its own`),
    ...elements.flatMap((element) => missing(element, 'peOut', element.next)),
    ...ofKind(elements, 'loop').flatMap((loop) => missing(loop, 'peJumpId', [loop.jump])),
  ];
}

/** One circle of elements that each follow the one before, if there is any. */
function circleIn(elements: Element[], follows: (element: Element) => Element[]): Element[] | undefined {
  const placed = new Set(sortIntoLayers(elements, follows).flat());
  const isStuck = (element: Element): boolean => !placed.has(element);
  const way: Element[] = [];
  for (let element = elements.find(isStuck); element; element = follows(element).find(isStuck)) {
    if (way.includes(element)) return [element, ...way.slice(way.indexOf(element)).reverse()];
    way.push(element);
  }
  return undefined;
}

function circles(elements: Element[]): string[] {
  const way = circleIn(elements, (element) => before(elements, element))?.map(({ number }) => number);
  return way ? [`peOut runs in a cycle, ${way.join(' → ')}: to repeat, use a loop element and its peJumpId`] : [];
}

function looseEnds(elements: Element[]): string[] {
  const partOf = (start: Element) =>
    reachedFrom([start], (element) => [...before(elements, element), ...after(elements, element)]);
  const main = elements.map(partOf).reduce((largest, part) => (part.size > largest.size ? part : largest));
  return elements.flatMap((element) => {
    const isFirst = before(elements, element).length === 0;
    if (!main.has(element)) return `${named(element)} is not connected to the rest: name it in a peOut, or remove it`;
    if (element.kind === 'datasource') {
      return isFirst ? [] : `${named(element)} takes no input: take it out of every peOut`;
    }
    return isFirst && element.kind !== 'script' ? `nothing leads to ${named(element)}: name it in a peOut` : [];
  });
}

function brokenLoops(elements: Element[]): string[] {
  return ofKind(elements, 'loop').flatMap((loop) => {
    const earlier = reachedFrom(before(elements, loop), (element) => before(elements, element));
    if (![...earlier].some(({ number }) => number === loop.jump)) {
      return `${named(loop)} has peJumpId ${loop.jump}, which does not lead to it: jump back to an element before it`;
    }
    const hasScript = ofKind(bodyOf(elements, loop), 'script').length > 0;
    return hasScript ? [] : `${named(loop)} repeats no script, so no round would differ: jump further back`;
  });
}

function tangledLoops(elements: Element[]): string[] {
  const circle = new Set(circleIn(elements, (element) => awaitedBy(elements, element)));
  const loops = ofKind([...circle], 'loop').map(({ number }) => number);
  return loops.length > 0 ? [`the loops ${loops.join(' and ')} wait for each other: put one after the other`] : [];
}

/** Why the graph cannot run. Each check rests on those before it, so only the first that fails speaks. */
export function findFaults(elements: Element[]): string[] {
  for (const check of [brokenNumbers, circles, looseEnds, brokenLoops, tangledLoops]) {
    const faults = check(elements);
    if (faults.length > 0) return faults;
  }
  return [];
}

/** What runs, but hardly as it was meant to. */
export function doubtsAbout(elements: Element[]): string[] {
  return elements
    .filter((element) => FILLED_BY_SCRIPTS.includes(element.kind))
    .filter((element) => ofKind(before(elements, element), 'script').length === 0)
    .map((element) => `${named(element)} will stay empty: only a script right before it can fill it`);
}
