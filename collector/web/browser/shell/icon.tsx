/** Strokes on a grid of 20 by 20. */
const STROKES = {
  close: 'M5 5l10 10M15 5L5 15',
  download: 'M10 3v10M6 9l4 4 4-4M4 17h12',
  upload: 'M10 13V3M6 7l4-4 4 4M4 17h12',
  previous: 'M12.5 4l-6 6 6 6',
  next: 'M7.5 4l6 6-6 6',
  plus: 'M10 4v12M4 10h12',
  minus: 'M4 10h12',
  play: 'M6 4l10 6-10 6z',
  pause: 'M7 4v12M13 4v12',
  contrast: 'M10 3a7 7 0 100 14 7 7 0 000-14v14M12 4v12M13.5 5v10M15 6v8',
};

/** Decoration only: the button around it carries the name. */
export const Icon = ({ name }: { name: keyof typeof STROKES }) => (
  <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
    <path d={STROKES[name]} />
  </svg>
);
