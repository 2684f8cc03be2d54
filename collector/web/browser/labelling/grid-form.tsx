import { useState } from 'preact/hooks';
import type { GridAssignment, GridWork, TaskSummary, Tile } from '../../../labelling/assignments.js';
import { Problem, t, useAction } from '../shell/index.js';
import { Action, LabelPicker, labelKeys, SaveState, toggled } from './controls.js';
import { outlineOf } from './geometry.js';
import { useHistory } from './history.js';
import { callTask, unsent, useSaving } from './labeller.js';
import { ShortcutHelp, useShortcuts } from './shortcuts.js';

const HELP: [string, string][] = [
  [t('Click, Space'), t('Strike a picture out, or take it back in')],
  ['1 … 9', t('Choose the label')],
  ['I', t('Swap what is struck out and what is not')],
  [t('Enter'), t('Confirm; what is struck out comes again later')],
  ['J', t('No label fits: what is not struck out is junk')],
  [t('Ctrl+Z, Ctrl+Y'), t('Undo, redo; with nothing to undo, take your last grid back')],
  ['+, −', t('Larger and smaller pictures')],
];
/** In rem. */
const TILE = { usual: 13, least: 8, most: 40 };

function TileButton({ tile, isStruck, onToggle }: { tile: Tile; isStruck: boolean; onToggle(): void }) {
  const { width, height } = tile.size;
  const places = tile.outline && outlineOf(tile.outline).map(([x, y]) => [x * width, y * height]);
  return (
    <button
      type="button"
      title={tile.file}
      aria-label={t('Strike out {file}', { file: tile.file })}
      aria-pressed={isStruck}
      onClick={onToggle}
    >
      <img src={tile.url} alt="" draggable={false} />
      {places && (
        <svg viewBox={`0 0 ${width} ${height}`} aria-hidden="true">
          <polyline class={tile.outline?.shape} points={[places[0], ...places].join(' ')} />
        </svg>
      )}
    </button>
  );
}

interface FormProps {
  task: TaskSummary;
  assignment: GridAssignment;
  /** Is given the tiles that were confirmed. */
  onNext(confirmed: number[]): Promise<unknown>;
  onBack?(): Promise<unknown>;
}

/** One grid with one label. */
export function GridForm({ task: { id, tree }, assignment, onNext, onBack }: FormProps) {
  const tiles = assignment.tiles.map((tile) => tile.id);
  const key = `draft ${tiles} ${assignment.tiles[0].file}`;
  const { value: work, push, undo, redo } = useHistory(unsent<GridWork>(key) ?? assignment.work);
  const saving = useSaving(key, work, (work) => callTask(id, 'PUT', 'grid/draft', { ...work, tiles }).then(() => true));
  const [tileRem, setTileRem] = useState(Number(sessionStorage.getItem('tile')) || TILE.usual);
  const { run, busy, error } = useAction();
  const kept = tiles.filter((tile) => !work.struck.includes(tile));

  async function answer(label: string | null): Promise<void> {
    await saving.flush();
    const confirmed = await callTask(id, 'PUT', 'grid', { ...work, label, tiles }).then(
      () => kept,
      (error) => (error.status === 409 && error.message === saving.error?.message ? [] : Promise.reject(error)),
    );
    localStorage.removeItem(key);
    await onNext(confirmed);
  }
  function resize(factor: number): void {
    const rem = Math.min(Math.max(tileRem * factor, TILE.least), TILE.most);
    sessionStorage.setItem('tile', String(rem));
    setTileRem(rem);
  }
  const confirm = !busy && work.label !== null && (() => run(() => answer(work.label)));
  const junk = !busy && kept.length > 0 && (() => run(() => answer(null)));
  const back = undo ?? (!busy && onBack && (() => run(onBack)));
  const invert = (): void => push({ ...work, struck: kept });
  const choose = (label: string): void => push({ ...work, label });

  useShortcuts({
    ...labelKeys(tree, choose),
    Enter: confirm,
    j: junk,
    i: invert,
    'Ctrl+z': back,
    'Ctrl+y': redo,
    'Ctrl+Shift+z': redo,
    '+': () => resize(1.3),
    '-': () => resize(1 / 1.3),
  });

  return (
    <div class="workbench many">
      <div class="row toolbar">
        <LabelPicker
          title={work.label !== null && work.label === assignment.proposal ? t('Proposed as') : t('These are')}
          tree={tree}
          chosen={work.label === null ? [] : [work.label]}
          onPick={choose}
        />
        <span class="grow" />
        <Action act={back}>{t('Undo')}</Action>
        <Action keys="I" act={invert}>
          {t('Invert')}
        </Action>
        <Action keys="J" act={junk}>
          {t('Junk')}
        </Action>
        <Action class="primary" keys="↵" act={confirm}>
          {work.label === null
            ? t('Choose a label')
            : t('Confirm {count} as {label}', { count: kept.length, label: work.label })}
        </Action>
      </div>
      <Problem error={error ?? saving.error} />
      <div class="tiles" style={{ '--tile': `${tileRem}rem` }}>
        {assignment.tiles.map((tile) => (
          <TileButton
            key={tile.id}
            tile={tile}
            isStruck={work.struck.includes(tile.id)}
            onToggle={() => push({ ...work, struck: toggled(work.struck, tile.id) })}
          />
        ))}
      </div>
      <div class="row end">
        <SaveState {...saving} />
        <ShortcutHelp lines={HELP} />
      </div>
    </div>
  );
}
