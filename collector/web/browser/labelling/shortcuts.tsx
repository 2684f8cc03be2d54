import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Dialog, t } from '../shell/index.js';

export type Shortcuts = Record<string, (() => unknown) | undefined | false>;

/** Such as `b`, `Shift+2` or `Ctrl+z`. Digits go by their place, since Shift makes another sign on each keyboard. */
function nameOf({ key, code, ctrlKey, metaKey, shiftKey }: KeyboardEvent): string {
  const digit = /^Digit(\d)$/.exec(code)?.[1];
  const isSign = !digit && /^[^a-z]$/i.test(key);
  const base = digit ?? (key.length === 1 ? key.toLowerCase() : key);
  return [(ctrlKey || metaKey) && 'Ctrl', shiftKey && !isSign && 'Shift', base].filter(Boolean).join('+');
}

export function useShortcuts(shortcuts: Shortcuts): void {
  const latest = useRef(shortcuts);
  latest.current = shortcuts;
  useLayoutEffect(() => {
    const press = (event: KeyboardEvent): void => {
      const takers = event.key === 'Enter' ? 'input, dialog, button, a' : 'input, dialog';
      const act = latest.current[nameOf(event)];
      if (!act || event.altKey || (event.target as Element).closest(takers)) return;
      event.preventDefault();
      // A key that is held down must not confirm pictures that nobody has seen.
      if (!event.repeat || event.key !== 'Enter') act();
    };
    addEventListener('keydown', press);
    return () => removeEventListener('keydown', press);
  }, []);
}

/** A click on a button leaves the focus where it is, so that Enter still confirms the picture. */
export function useFocusLeftAlone(): void {
  useEffect(() => {
    const press = (event: MouseEvent): void => {
      if (!(event.target as Element).closest('.workbench button')) return;
      event.preventDefault();
      (document.activeElement as HTMLElement | null)?.blur();
    };
    addEventListener('mousedown', press);
    return () => removeEventListener('mousedown', press);
  }, []);
}

export const KeyHint = ({ keys }: { keys: string }) => (
  <span class="key" aria-hidden="true">
    {keys}
  </span>
);

export function ShortcutHelp({ lines }: { lines: [keys: string, effect: string][] }) {
  const [isOpen, setOpen] = useState(false);
  useShortcuts({ '?': () => setOpen(true) });
  return (
    <>
      <button type="button" class="quiet" onClick={() => setOpen(true)}>
        {t('Shortcuts')} <KeyHint keys="?" />
      </button>
      {isOpen && (
        <Dialog label={t('Shortcuts')} class="shortcuts" onClose={() => setOpen(false)}>
          <table>
            <tbody>
              {lines.map(([keys, effect]) => (
                <tr key={keys}>
                  <th>{keys}</th>
                  <td>{effect}</td>
                </tr>
              ))}
            </tbody>
          </table>
          <form method="dialog" class="row end">
            <button type="submit">{t('Close')}</button>
          </form>
        </Dialog>
      )}
    </>
  );
}
