import { useState } from 'preact/hooks';
import type { MarksShape } from '../../../server/api/shapes.js';
import { Dialog, t } from '../shell/index.js';
import { usePanZoom } from '../shell/pan-zoom.js';
import { useHighContrast } from './contrast.js';
import { useGestures } from './gestures.js';
import { Scrubber, Unwritten, usePlayer } from './growth.js';
import { Marks } from './marks.js';
import type { Sheet } from './sheets.js';
import { Tool } from './tool.js';

interface Props {
  sheets: Sheet[];
  open: Sheet;
  /** Of the words that were searched for. */
  marks?: MarksShape;
  onTurn: (sheet: Sheet) => void;
  onClose: () => void;
}

const [ZOOM_STEP, MAX_ZOOM, PAN_PIXELS] = [1.5, 8, 120];

/** One page over the whole window. */
export function Zoom({ sheets, open, marks, onTurn, onClose }: Props) {
  const [wantsPhotograph, setWantsPhotograph] = useState(false);
  const [size, setSize] = useState({ width: 1, height: 1 });
  const view = usePanZoom<HTMLDivElement>(size, { maxZoom: MAX_ZOOM });
  const { zoom, centre, scale, move, pan, showWhole } = view;
  const gestures = useGestures(view, turn);
  const [isHighContrast, toggleContrast] = useHighContrast();
  const player = usePlayer(open.growth);
  const isWhole = zoom === 1;
  const translate = `${(0.5 - centre[0]) * scale.width}px ${(0.5 - centre[1]) * scale.height}px`;
  const style = { translate, scale: String(zoom) };
  const place = sheets.indexOf(open);

  function turn(step: number): void {
    const next = sheets[place + step];
    if (!next) return;
    showWhole();
    onTurn(next);
  }

  const keys: Record<string, () => void> = {
    ArrowLeft: () => (isWhole ? turn(-1) : pan(PAN_PIXELS, 0)),
    ArrowRight: () => (isWhole ? turn(1) : pan(-PAN_PIXELS, 0)),
    ArrowUp: () => pan(0, PAN_PIXELS),
    ArrowDown: () => pan(0, -PAN_PIXELS),
    PageUp: () => turn(-1),
    PageDown: () => turn(1),
    '+': () => move(ZOOM_STEP),
    '=': () => move(ZOOM_STEP),
    '-': () => move(1 / ZOOM_STEP),
    0: showWhole,
    ...(open.isBoard && { c: toggleContrast }),
    ...(player && {
      p: player.playOrPause,
      ',': () => player.show(player.shown - 1),
      '.': () => player.show(player.shown + 1),
    }),
  };
  function press(event: KeyboardEvent): void {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target instanceof HTMLInputElement && /^(Arrow|Page)/.test(event.key)) return;
    event.preventDefault();
    keys[event.key]();
  }

  return (
    <Dialog class="zoom" label={t('Page')} onClose={onClose} onKeyDown={press}>
      <header>
        <p aria-live="polite">
          <b>{open.title}</b> <span class="small">{open.details}</span>
        </p>
        <Tool icon="close" label={t('Close')} onClick={onClose} />
      </header>
      <div
        class={['stage', !isWhole && 'zoomed', open.isBoard && isHighContrast && 'high-contrast']
          .filter(Boolean)
          .join(' ')}
        {...gestures}
      >
        <img
          src={(wantsPhotograph && open.photograph) || open.image}
          alt={open.text}
          style={style}
          onLoad={({ currentTarget: image }) => setSize({ width: image.naturalWidth, height: image.naturalHeight })}
          draggable={false}
        />
        {player && <Unwritten player={player} style={style} />}
        {marks && <Marks marks={marks} page={size} style={style} />}
      </div>
      <footer>
        {player && <Scrubber player={player} />}
        <Tool icon="previous" label={t('Previous page')} isOff={place === 0} onClick={() => turn(-1)} />
        <Tool icon="minus" label={t('Zoom out')} isOff={isWhole} onClick={keys['-']} />
        <Tool icon="plus" label={t('Zoom in')} onClick={keys['+']} />
        {sheets.some(({ isBoard }) => isBoard) && (
          <Tool
            icon="contrast"
            label={t('High contrast')}
            isOff={!open.isBoard}
            isPressed={isHighContrast}
            onClick={toggleContrast}
          />
        )}
        {sheets.some(({ photograph }) => photograph) && (
          <button type="button" aria-pressed={wantsPhotograph} onClick={() => setWantsPhotograph(!wantsPhotograph)}>
            {t('Photo')}
          </button>
        )}
        <Tool icon="next" label={t('Next page')} isOff={place === sheets.length - 1} onClick={() => turn(1)} />
      </footer>
    </Dialog>
  );
}
