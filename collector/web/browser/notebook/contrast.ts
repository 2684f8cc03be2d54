import { useState } from 'preact/hooks';

const KEY = 'high-contrast';

function recall(): boolean {
  try {
    return (localStorage.getItem(KEY) ?? String(matchMedia('(prefers-contrast: more)').matches)) === 'true';
  } catch {
    return false;
  }
}

/** Whether boards are shown as white on black. Whoever needs that needs it each time, so the browser keeps the choice. */
export function useHighContrast(): [isOn: boolean, toggle: () => void] {
  const [isOn, setIsOn] = useState(recall);
  function toggle(): void {
    setIsOn(!isOn);
    try {
      localStorage.setItem(KEY, String(!isOn));
    } catch {
      // A browser that refuses storage keeps it until the zoom closes.
    }
  }
  return [isOn, toggle];
}
