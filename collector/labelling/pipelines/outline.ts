import { before, type Element, sortIntoLayers, titleOf } from './graph.js';

function detailOf(element: Element): string {
  if (element.kind === 'annoTask') return `${titleOf(element)} (${element.choices[0].type})`;
  if (element.kind !== 'loop')
    return element.kind === 'script' || element.kind === 'datasource' ? titleOf(element) : '';
  return `back to ${element.jump}, ${element.maxIteration ? `${element.maxIteration} rounds` : 'until it is broken'}`;
}

/** One line for each element, in the order in which they run. */
export function formatOutline(elements: Element[]): string[] {
  return sortIntoLayers(elements, (element) => before(elements, element))
    .flat()
    .map((element) => {
      const onwards = element.next.length > 0 ? `→ ${element.next.join(', ')}` : '';
      const words = [String(element.number).padStart(2), element.kind.padEnd(12), detailOf(element), onwards];
      return words
        .filter(Boolean)
        .join('  ')
        .trimEnd()
        .replace(/\p{Cc}/gu, ' ');
    });
}
