import type { Element } from '../../../labelling/pipelines/graph.js';
import { t } from '../shell/index.js';

/** `tools/find_boards.ts` becomes `Find boards`. */
function spellOut(path: string): string {
  const words = path.replace(/^.*[/:]|\.\w+$/g, '').replace(/[-_]+/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** A step as people call it. The pipelines that come with Tafelbild are translated. */
export function nameOf(element: Element): string {
  switch (element.kind) {
    case 'datasource':
      return t.relay(element.name);
    case 'script':
      return t.relay(element.name || element.description) || spellOut(element.path);
    case 'annoTask':
      return t.relay(element.choices[0].name);
    default:
      return { loop: t('Loop'), dataExport: t('Downloads'), visualOutput: t('Report') }[element.kind];
  }
}
