import { useState } from 'preact/hooks';
import {
  findFault,
  hasItsPoints,
  isSame,
  type Point,
  type Rules,
  type Sketch,
  type Work,
} from '../../../labelling/work.js';
import { t } from '../shell/index.js';
import { toggled } from './controls.js';
import { useHistory } from './history.js';

export const SHAPE_NAMES = { bbox: t('box'), point: t('point'), line: t('line'), polygon: t('polygon') };

export type Tool = Sketch['shape'] | 'select';

/** What stays from one picture to the next. */
export interface ToolSettings {
  tool: Tool;
  labels: string[];
}

export interface Draft {
  work: Work;
  /** A line or a polygon that is not finished. */
  path?: Pick<Sketch, 'shape' | 'points'>;
}

/** All that can be done to one picture. A change that the task forbids is not made, and `refusal` says why. */
export function useEditor(
  first: Draft,
  rules: Rules,
  [settings, setSettings]: [ToolSettings, (settings: ToolSettings) => void],
) {
  const { value: draft, push, undo, redo } = useHistory(first);
  const [picked, select] = useState<number>();
  const [refusal, setRefusal] = useState<string>();
  const { work, path } = draft;
  const { annos, img } = rules.configuration;
  const selected = picked === undefined ? undefined : work.sketches.at(picked);

  function change(part: Partial<Work>, rest: Pick<Draft, 'path'> = { path }): boolean {
    const next = { work: { ...work, ...part }, ...rest };
    const fault = findFault(next.work, rules);
    setRefusal(fault);
    if (!fault && !isSame(next, draft)) push(next);
    return !fault;
  }

  function add(sketch: Pick<Sketch, 'shape' | 'points'>): void {
    const labels = annos.actions.label ? settings.labels : [];
    if (change({ sketches: [...work.sketches, { ...sketch, labels }] }, {})) select(work.sketches.length);
  }

  function alter(part: Partial<Sketch>): void {
    if (selected) change({ sketches: work.sketches.map((one) => (one === selected ? { ...one, ...part } : one)) });
  }

  return {
    draft,
    settings,
    selected,
    refusal,
    undo,
    redo,
    select,
    add,
    mayEdit: (sketch: Sketch): boolean => annos.actions.edit || sketch.proposal === undefined,
    reshape: (points: Point[]): void => alter({ points }),
    takeTool: (tool: Tool): void => setSettings({ ...settings, tool }),
    selectNext: (): void => select(((picked ?? -1) + 1) % (work.sketches.length || 1)),
    remove(): void {
      if (selected && change({ sketches: work.sketches.filter((one) => one !== selected) })) select(undefined);
    },
    extendPath(shape: Sketch['shape'], point: Point): void {
      select(undefined);
      change({}, { path: { shape: path?.shape ?? shape, points: [...(path?.points ?? []), point] } });
    },
    finishPath(): void {
      if (path && hasItsPoints(path)) add(path);
      else if (path)
        setRefusal(t('a {shape} needs more points: click on, or press Esc', { shape: SHAPE_NAMES[path.shape] }));
    },
    letGo: (): unknown => (path ? change({}, {}) : select(undefined)),
    /** Labels the selected shape, and those drawn from now on. */
    label(name: string): void {
      const labels = annos.multilabels ? toggled(selected?.labels ?? settings.labels, name) : [name];
      setSettings({ ...settings, labels: labels.filter((label) => rules.names.includes(label)) });
      alter({ labels });
    },
    labelPicture(name: string): void {
      change({ labels: toggled(img.multilabels ? work.labels : work.labels.filter((label) => label === name), name) });
    },
    toggleJunk: (): unknown => change({ junk: !work.junk }),
  };
}

export type Editor = ReturnType<typeof useEditor>;
