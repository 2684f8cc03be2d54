import { describeWarning, summariseWarnings } from '../../../notebooks/captions.js';
import type { NotebookShape } from '../../../server/api/shapes.js';
import { t } from '../shell/index.js';

/** Open for the lecturer, who can do something about them, and one quiet line for a student. */
export function Warnings({ notebook: { lecture, warnings } }: { notebook: NotebookShape }) {
  if (warnings.length === 0) return null;
  return (
    <details class={lecture.mayEdit ? 'warnings urgent' : 'warnings'} open={lecture.mayEdit || undefined}>
      <summary>{summariseWarnings(t, warnings)}</summary>
      <ul>
        {warnings.map((warning, index) => (
          <li key={index}>{describeWarning(t, warning)}</li>
        ))}
      </ul>
    </details>
  );
}
