import type { ComponentChildren } from 'preact';
import type { Element } from '../../../labelling/pipelines/graph.js';
import { t } from '../shell/index.js';
import { layOut, NODE } from './layout.js';
import { nameOf } from './names.js';

interface DrawingProps<Item> {
  elements: Item[];
  selected?: Item;
  detailOf(element: Item): ComponentChildren;
  onSelect?(element: Item): void;
}

export function Drawing<Item extends Element>({ elements, selected, detailOf, onSelect }: DrawingProps<Item>) {
  const { width, height, nodes, edges, waysBack } = layOut(elements);
  return (
    <div class="scrolls">
      <figure class="graph" aria-label={t('Pipeline')} style={{ width: `${width}px`, height: `${height}px` }}>
        <svg width={width} height={height} aria-hidden="true">
          <marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="5" markerHeight="5" orient="auto">
            <polygon points="0,0 8,4 0,8" />
          </marker>
          {edges.map(({ path, hasArrow }) => (
            <path key={path} d={path} marker-end={hasArrow ? 'url(#arrow)' : undefined} />
          ))}
          {waysBack.map((path) => (
            <path key={path} class="back" d={path} marker-end="url(#arrow)" />
          ))}
        </svg>
        {nodes.map(({ item, x, y }) => (
          <button
            key={item.number}
            type="button"
            class={item.kind}
            title={`${item.kind} ${item.number}: ${nameOf(item)}`}
            disabled={!onSelect}
            aria-current={item === selected}
            style={{ left: `${x}px`, top: `${y}px`, width: `${NODE.width}px`, height: `${NODE.height}px` }}
            onClick={() => onSelect?.(item)}
          >
            <b>{nameOf(item)}</b>
            <span class="faint">{detailOf(item)}</span>
          </button>
        ))}
      </figure>
    </div>
  );
}
