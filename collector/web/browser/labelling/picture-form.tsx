import { useState } from 'preact/hooks';
import type { Leaf } from '../../../../inference/index.js';
import type { AssignedPicture, TaskSummary } from '../../../labelling/assignments.js';
import type { SiaConfiguration } from '../../../labelling/configuration.js';
import type { Sketch } from '../../../labelling/work.js';
import { Problem, t, useAction } from '../shell/index.js';
import { usePanZoom } from '../shell/pan-zoom.js';
import { Canvas, isAsProposed } from './canvas.js';
import { Action, colourOf, LabelPicker, labelKeys, SaveState } from './controls.js';
import { type Draft, type Editor, SHAPE_NAMES, type Tool, type ToolSettings, useEditor } from './editor.js';
import { shifted } from './geometry.js';
import { callTask, unsent, useSaving } from './labeller.js';
import { ShortcutHelp, type Shortcuts, useShortcuts } from './shortcuts.js';

const TOOLS: { tool: Tool; name: string; key: string }[] = [
  { tool: 'bbox', name: t('Box'), key: 'b' },
  { tool: 'polygon', name: t('Polygon'), key: 'g' },
  { tool: 'line', name: t('Line'), key: 'l' },
  { tool: 'point', name: t('Point'), key: 'p' },
  { tool: 'select', name: t('Select'), key: 'v' },
];
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const HELP: [string, string][] = [
  [t('Enter'), t('Finish the line or polygon; otherwise confirm the picture')],
  [t('Shift+Enter'), t('Go back to your last picture')],
  ['1 … 9', t('Label the selected shape, and the next ones')],
  [t('Shift+1 … 9'), t('Label the whole picture')],
  ['N, Esc', t('Select the next shape, or none')],
  [t('Arrows'), t('Move the shape by a pixel; with Shift by ten')],
  [t('Delete [key]'), t('Remove the shape')],
  [t('Alt+click'), t('Remove a corner; drag a small dot to add one')],
  [t('Ctrl+Z, Ctrl+Y'), t('Undo, redo')],
  [t('Wheel, +, −, 0'), t('Zoom; drag with the right button to move')],
];

export const toolsOf = ({ tools, annos }: SiaConfiguration) =>
  TOOLS.filter(({ tool }) => tool === 'select' || (annos.actions.draw && tools[tool]));

function moveKeys({ selected, reshape }: Editor, { size }: AssignedPicture): Shortcuts {
  const by = (x: number, y: number) =>
    selected && (() => reshape(shifted(selected.points, [x / size.width, y / size.height])));
  return Object.fromEntries(
    Object.entries(ARROWS).flatMap(([key, [x, y]]) => [
      [key, by(x, y)],
      [`Shift+${key}`, by(10 * x, 10 * y)],
    ]),
  );
}

function ShapeList({ editor, picture, tree }: { editor: Editor; picture: AssignedPicture; tree: Leaf[] }) {
  function originOf(sketch: Sketch): string {
    const origin = isAsProposed(picture, sketch) ? picture.origins[sketch.proposal ?? -1] : undefined;
    if (origin?.by !== 'model') return '';
    return origin.confidence === undefined
      ? t('proposed')
      : t('{percent}% sure', { percent: Math.round(100 * origin.confidence) });
  }
  return (
    <ul class="shapes" aria-label={t('Shapes')}>
      {editor.draft.work.sketches.map((sketch, index) => (
        <li key={index}>
          <button type="button" aria-current={sketch === editor.selected} onClick={() => editor.select(index)}>
            <i class="swatch" style={{ background: colourOf(tree, sketch.labels[0]) }} />
            <span>{sketch.labels.join(', ') || t('No label')}</span>
            <span class="faint small">{[SHAPE_NAMES[sketch.shape], originOf(sketch)].filter(Boolean).join(', ')}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}

interface FormProps {
  task: TaskSummary;
  configuration: SiaConfiguration;
  picture: AssignedPicture;
  settings: [ToolSettings, (settings: ToolSettings) => void];
  onNext(): Promise<unknown>;
  onBack?(): Promise<unknown>;
}

/** One picture, with the tools that its task allows. */
export function PictureForm({ task: { id, tree }, configuration, picture, settings, onNext, onBack }: FormProps) {
  const [route, key] = [`pictures/${picture.id}`, `draft ${picture.id} ${picture.file}`];
  const rules = { ...picture, configuration, names: tree.map(({ name }) => name) };
  const editor = useEditor(unsent<Draft>(key) ?? { work: picture.work }, rules, settings);
  const { draft, selected } = editor;
  // The margin is room to begin a box outside the picture's edge.
  const view = usePanZoom<SVGSVGElement>(picture.size, { maxZoom: 32, margin: 14, overscroll: true });
  const [unreadable, setUnreadable] = useState<string>();
  const { run, busy, error } = useAction();
  // A picture that was confirmed before stays so, and each change to it counts at once.
  const saving = useSaving(key, draft, async ({ work, path }) => {
    await callTask(id, 'PUT', picture.isDone ? route : `${route}/draft`, work);
    return !path;
  });

  async function confirm(): Promise<void> {
    await saving.flush();
    await callTask(id, 'PUT', route, draft.work).catch((error) => {
      // Someone else has it by now, which the page has said already.
      if (error.message !== saving.error?.message || error.status !== 409) throw error;
    });
    localStorage.removeItem(key);
    await onNext();
  }
  const done = !busy && (draft.path ? editor.finishPath : () => run(confirm));
  const back = !busy && onBack && (() => run(() => saving.flush().then(onBack)));
  const remove = selected && editor.mayEdit(selected) && editor.remove;
  const { tools, annos, img } = configuration;

  useShortcuts({
    ...Object.fromEntries(toolsOf(configuration).map(({ tool, key }) => [key, () => editor.takeTool(tool)])),
    ...(annos.actions.label && labelKeys(tree, editor.label)),
    ...(img.actions.label && labelKeys(tree, editor.labelPicture, 'Shift+')),
    ...moveKeys(editor, picture),
    Enter: done,
    'Shift+Enter': back,
    Escape: editor.letGo,
    Delete: editor.remove,
    Backspace: editor.remove,
    n: editor.selectNext,
    j: tools.junk && editor.toggleJunk,
    'Ctrl+z': editor.undo,
    'Ctrl+y': editor.redo,
    'Ctrl+Shift+z': editor.redo,
    '+': () => view.move(1.5),
    '-': () => view.move(1 / 1.5),
    0: view.showWhole,
  });

  const message = error?.message ?? saving.error?.message ?? editor.refusal ?? unreadable;
  return (
    <div class="workbench single">
      <div class="row toolbar">
        {toolsOf(configuration).map(({ tool, name, key }) => (
          <Action
            key={tool}
            keys={key.toUpperCase()}
            isOn={editor.settings.tool === tool}
            act={() => editor.takeTool(tool)}
          >
            {name}
          </Action>
        ))}
        <span class="grow" />
        <Action act={editor.undo}>{t('Undo')}</Action>
        <Action act={editor.redo}>{t('Redo')}</Action>
        <Action act={remove}>{t('Remove')}</Action>
        {tools.junk && (
          <Action keys="J" isOn={draft.work.junk} act={editor.toggleJunk}>
            {t('Junk')}
          </Action>
        )}
      </div>
      <div class="easel">
        <Canvas
          {...{ picture, editor, tree, view }}
          onUnreadable={() =>
            setUnreadable(t('{file} cannot be shown: reload the page, or mark it as junk', { file: picture.file }))
          }
        />
        <Problem error={message ? { message } : undefined} />
      </div>
      <div class="row apart">
        <span class="faint small file">{picture.file}</span>
        <span class="row">
          <SaveState {...saving} />
          <ShortcutHelp lines={HELP} />
        </span>
      </div>
      <aside>
        <div class="stack">
          {annos.actions.label && tree.length > 0 && (
            <LabelPicker
              title={selected ? t('This {shape} is', { shape: SHAPE_NAMES[selected.shape] }) : t('The next shape is')}
              tree={tree}
              chosen={selected?.labels ?? editor.settings.labels}
              onPick={editor.label}
            />
          )}
          <ShapeList {...{ editor, picture, tree }} />
          {img.actions.label && tree.length > 0 && (
            <LabelPicker
              title={t('The whole picture is')}
              tree={tree}
              chosen={draft.work.labels}
              keyPrefix="⇧"
              onPick={editor.labelPicture}
            />
          )}
        </div>
        <div class="row">
          <Action act={back}>{t('Back')}</Action>
          <Action class="primary grow" keys="↵" act={done}>
            {draft.path ? t('Finish the {shape}', { shape: SHAPE_NAMES[draft.path.shape] }) : t('Confirm')}
          </Action>
        </div>
      </aside>
    </div>
  );
}
