import { useState } from 'preact/hooks';
import type { MarksShape } from '../../../server/api/shapes.js';
import { Dialog, Icon, t } from '../shell/index.js';
import { usePanZoom } from '../shell/pan-zoom.js';
import { useGestures } from './gestures.js';
import { Marks } from './marks.js';
import type { Sheet } from './sheets.js';

interface Props {
  sheets: Sheet[];
  open: Sheet;
  /** Of the words that were searched for. */
  marks?: MarksShape;
  onTurn: (sheet: Sheet) => void;
  onClose: () => void;
}

const [ZOOM_STEP, MAX_ZOOM, PAN_PIXELS] = [1.5, 8, 120];

interface ToolProps {
  icon: Parameters<typeof Icon>[0]['name'];
  label: string;
  onClick: () => void;
  isOff?: boolean;
}

/** Not `disabled`, which would drop the focus at the last page, and the keys with it. */
const Tool = ({ icon, label, onClick, isOff }: ToolProps) => (
  <button type="button" aria-label={label} title={label} aria-disabled={isOff} onClick={onClick}>
    <Icon name={icon} />
  </button>
);

/** One page over the whole window. */
export function Zoom({ sheets, open, marks, onTurn, onClose }: Props) {
  const [wantsPhotograph, setWantsPhotograph] = useState(false);
  const [size, setSize] = useState({ width: 1, height: 1 });
  const view = usePanZoom<HTMLDivElement>(size, { maxZoom: MAX_ZOOM });
  const { zoom, centre, scale, move, pan, showWhole } = view;
  const gestures = useGestures(view, turn);
  const isWhole = zoom === 1;
  const translate = `${(0.5 - centre[0]) * scale.width}px ${(0.5 - centre[1]) * scale.height}px`;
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
  };
  function press(event: KeyboardEvent): void {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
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
      <div class={isWhole ? 'stage' : 'stage zoomed'} {...gestures}>
        <img
          src={(wantsPhotograph && open.photograph) || open.image}
          alt={open.text}
          style={{ translate, scale: String(zoom) }}
          onLoad={({ currentTarget: image }) => setSize({ width: image.naturalWidth, height: image.naturalHeight })}
          draggable={false}
        />
        {marks && <Marks marks={marks} page={size} style={{ translate, scale: String(zoom) }} />}
      </div>
      <footer>
        <Tool icon="previous" label={t('Previous page')} isOff={place === 0} onClick={() => turn(-1)} />
        <Tool icon="minus" label={t('Zoom out')} isOff={isWhole} onClick={keys['-']} />
        <Tool icon="plus" label={t('Zoom in')} onClick={keys['+']} />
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
