import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { Leaf } from '../../../../inference/index.js';
import type { Progress } from '../../../labelling/tasks.js';
import { t } from '../shell/index.js';
import { KeyHint, type Shortcuts } from './shortcuts.js';

/** Bright enough for a dark hall, and apart for most who see fewer colours. */
const COLOURS = ['#35d0a0', '#ffb733', '#5cb8ff', '#ff7f6b', '#e89cf0', '#f0e442', '#a5a0ff', '#b5de5a'];
const UNLABELLED = '#e8e8e8';
/** More labels than this get a search field. */
const SHORT_LIST = 12;

export function colourOf(tree: Leaf[], name?: string): string {
  const index = tree.findIndex((leaf) => leaf.name === name);
  if (index < 0) return UNLABELLED;
  return /^#[\da-f]{6}$/i.exec(tree[index].color ?? '')?.[0] ?? COLOURS[index % COLOURS.length];
}

export const labelKeys = (tree: Leaf[], pick: (name: string) => void, prefix = ''): Shortcuts =>
  Object.fromEntries(tree.slice(0, 9).map(({ name }, index) => [`${prefix}${index + 1}`, () => pick(name)]));

export const toggled = <Item,>(items: Item[], item: Item): Item[] =>
  items.includes(item) ? items.filter((other) => other !== item) : [...items, item];

interface ActionProps {
  keys?: string;
  /** Without one, the button is disabled. */
  act?: (() => unknown) | false;
  isOn?: boolean;
  class?: string;
  children: ComponentChildren;
}

export const Action = ({ keys, act, isOn, class: className, children }: ActionProps) => (
  <button type="button" class={className} disabled={!act} aria-pressed={isOn} onClick={act || undefined}>
    {children}
    {keys && <KeyHint keys={keys} />}
  </button>
);

interface PickerProps {
  title: string;
  tree: Leaf[];
  chosen: string[];
  keyPrefix?: string;
  onPick(name: string): void;
}

export function LabelPicker({ title, tree, chosen, keyPrefix = '', onPick }: PickerProps) {
  const [search, setSearch] = useState('');
  const fits = ({ name, parent }: Leaf): boolean =>
    `${name} ${parent ?? ''}`.toLowerCase().includes(search.toLowerCase());
  return (
    <fieldset class="picker">
      <legend>{title}</legend>
      {tree.length > SHORT_LIST && (
        <input
          type="search"
          placeholder={t('Find a label')}
          aria-label={t('Find a label')}
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      )}
      <div class="row">
        {tree.map(
          (leaf, index) =>
            fits(leaf) && (
              <button
                key={leaf.name}
                type="button"
                title={[leaf.parent, leaf.description].filter(Boolean).join(': ')}
                aria-pressed={chosen.includes(leaf.name)}
                onClick={() => onPick(leaf.name)}
              >
                <i class="swatch" style={{ background: colourOf(tree, leaf.name) }} />
                {leaf.name}
                {index < 9 && <KeyHint keys={`${keyPrefix}${index + 1}`} />}
              </button>
            ),
        )}
      </div>
    </fieldset>
  );
}

export const Tally = ({ done, left }: Progress) => (
  <span class="tally">
    <progress max={done + left || 1} value={done} aria-label={t('Labelled')} />
    {t('{done} of {total}', { done, total: done + left })}
  </span>
);

export function SaveState({ isSaved, error }: { isSaved: boolean; error?: Error }) {
  if (error) return <span class="badge warning">{t('Kept in this browser only')}</span>;
  return <span class="faint small">{isSaved ? t('Saved') : t('Saving…')}</span>;
}
