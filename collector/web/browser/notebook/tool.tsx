import { Icon } from '../shell/index.js';

interface Props {
  icon: Parameters<typeof Icon>[0]['name'];
  label: string;
  onClick: () => void;
  isOff?: boolean;
  isPressed?: boolean;
}

/** A button of the zoom. Not `disabled`, which would drop the focus at the last page, and the keys with it. */
export const Tool = ({ icon, label, onClick, isOff, isPressed }: Props) => (
  <button
    type="button"
    aria-label={label}
    title={label}
    aria-disabled={isOff}
    aria-pressed={isPressed}
    onClick={onClick}
  >
    <Icon name={icon} />
  </button>
);
