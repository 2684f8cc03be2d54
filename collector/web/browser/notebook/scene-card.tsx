import { describeInterest, detailsOf, kindOf } from '../../../notebooks/captions.js';
import { api, ConfirmButton, Problem, t, useAction } from '../shell/index.js';
import { percent } from './interest.js';
import { type NumberedScene, sceneSheetOf } from './sheets.js';

/** A board this much wider than tall needs both columns to be read. */
const WIDE_ASPECT = 2.1;

const PARTS: Record<string, string> = {
  content: t('content'),
  dwell: t('dwell'),
  attention: t('attention'),
  revisits: t('revisits'),
  marked: t('marked'),
};

interface Editing {
  /** The scene's address in the API. */
  path: string;
  onChange: () => unknown;
}

function Buttons({ hidden, path, onChange }: Editing & { hidden: boolean }) {
  const { run, error } = useAction(onChange);
  return (
    <>
      <button type="button" class="quiet" onClick={() => run(() => api('PATCH', path, { hidden: !hidden }))}>
        {hidden ? t('Show') : t('Hide')}
      </button>
      <ConfirmButton
        class="quiet"
        label={t('Delete')}
        question={t('Delete this page for good? Hiding it can be undone, and this cannot.')}
        onConfirm={() => api('DELETE', path).then(onChange)}
      />
      <Problem error={error} />
    </>
  );
}

export function SceneCard({ scene, address, editing }: { scene: NumberedScene; address: string; editing?: Editing }) {
  const { kind, number, hidden, width, height, interest, parts } = scene;
  const { image, text } = sceneSheetOf(scene);
  const reasons = Object.entries(parts).map(([name, value]) => `${PARTS[name] ?? name} ${t.number(value, 2)}`);
  return (
    <figure
      class={['scene', kind, width > WIDE_ASPECT * height && 'wide', hidden && 'hidden'].filter(Boolean).join(' ')}
    >
      <a id={`scene-${scene.id}`} href={address}>
        <img src={image} width={width} height={height} alt={text} loading="lazy" />
      </a>
      <figcaption>
        <div class="name">
          {hidden ? <span class="badge warning">{t('Hidden')}</span> : <b class="number">{number}</b>}
          <b>{scene.heading || kindOf(t, scene)}</b>
          <span
            class="meter"
            role="img"
            aria-label={describeInterest(t, scene)}
            title={t('Interest {value}: {reasons}', { value: t.number(interest, 2), reasons: reasons.join(', ') })}
          >
            <span style={{ width: percent(interest) }} />
          </span>
        </div>
        <div class="row">
          <span class="grow faint small">{detailsOf(t, scene)}</span>
          {editing && <Buttons hidden={hidden} {...editing} />}
        </div>
      </figcaption>
    </figure>
  );
}
