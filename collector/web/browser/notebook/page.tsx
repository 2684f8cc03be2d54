import { useEffect, useRef, useState } from 'preact/hooks';
import { coursePath } from '../../../links.js';
import { countsOf, joined, occasionOf } from '../../../notebooks/captions.js';
import { topScenes } from '../../../notebooks/outline.js';
import type { MarksShape, NotebookShape } from '../../../server/api/shapes.js';
import { LectureBadges } from '../lectures/lecture-list.js';
import {
  Empty,
  Icon,
  navigate,
  PageHead,
  type PageProps,
  Pending,
  Problem,
  pathOf,
  Tabs,
  t,
  useApi,
} from '../shell/index.js';
import { DeckOverview } from './deck-overview.js';
import { Interest, Slider } from './interest.js';
import { LecturerTools } from './lecturer-tools.js';
import { LiveBoards, useLiveSheets, useWakeLock } from './live.js';
import { SceneCard } from './scene-card.js';
import { deckSheetOf, numbered, sceneSheetOf } from './sheets.js';
import { Warnings } from './warnings.js';
import { Zoom } from './zoom.js';

/** An unchanged notebook costs the collector one look-up, so a full hall can ask this often. */
const REFRESH_SECONDS = 5;
const FORMATS = { PDF: 'pdf', ZIP: 'zip', Markdown: 'md' };

/** What is shown is kept in the address, so that it can be passed on: `top`, `view`, and the open `scene`, `page` or `live`. */
function addressWith(changes: Record<string, string | number | undefined>): string {
  const address = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) address.searchParams.delete(name);
    else address.searchParams.set(name, String(value));
  }
  return address.pathname + address.search;
}

const change = (changes: Parameters<typeof addressWith>[0]): void => navigate(addressWith(changes), { replace: true });

/** When the zoom closes, the keyboard and the eye are at the page that it showed last. */
function useReturnToScene(open: string | null): void {
  const last = useRef(open);
  useEffect(() => {
    if (open === null && last.current !== null) document.getElementById(`scene-${last.current}`)?.focus();
    last.current = open;
  }, [open]);
}

function Downloads({ path, top }: { path: string; top?: number }) {
  return Object.entries(FORMATS).map(([name, ending]) => (
    <a
      key={name}
      class={name === 'PDF' ? 'button primary' : 'button'}
      href={`${path}/notebook.${ending}${top ? `?top=${top}` : ''}`}
      download
    >
      <Icon name="download" />
      {top && name === 'PDF' ? t('PDF of {count}', { count: top }) : name}
    </a>
  ));
}

export function Page({ params, query }: PageProps) {
  const path = pathOf`/api/lectures/${params.lecture}`;
  const { data: notebook, error, reload } = useApi<NotebookShape>(path, { refreshSeconds: REFRESH_SECONDS });
  const [asked, setAsked] = useState(Math.floor(Number(query.get('top'))) || undefined);
  /** Once the page was seen without the zoom, opening that was a step in the history. */
  const wasUnzoomed = useRef(false);
  const [words, openScene] = [query.get('q'), query.get('scene')];
  const { data: marks } = useApi<MarksShape>(
    words && openScene ? path + pathOf`/scenes/${openScene}/marks?q=${words}` : undefined,
  );
  const live = useLiveSheets(notebook?.lecture.state === 'running' ? `${path}/live` : undefined);
  useWakeLock(live.some(({ id }) => id === query.get('live')));
  useReturnToScene(openScene);
  if (!notebook) return <Pending error={error} />;

  const { lecture, deckPages } = notebook;
  const scenes = numbered(notebook.scenes);
  const visible = scenes.filter(({ hidden }) => !hidden);
  const top = asked && asked > 0 && asked < visible.length ? asked : undefined;
  const shown = top ? topScenes(visible, top) : scenes;
  const isDeckView = query.get('view') === 'deck' && deckPages.length > 0;
  const addressOf = (scene: string): string => addressWith({ scene, live: undefined });

  const opened = (['live', 'page'] as const).find((name) => query.has(name)) ?? 'scene';
  const inReach = shown.some(({ id }) => id === query.get('scene')) ? shown : scenes;
  const sheets = { live, page: deckPages.map(deckSheetOf), scene: inReach.map(sceneSheetOf) }[opened];
  const open = sheets.find(({ id }) => id === query.get(opened));
  wasUnzoomed.current ||= !open && opened !== 'live';

  const [pagesAddress, deckAddress] = [addressWith({ view: undefined }), addressWith({ view: 'deck' })];
  const tabs = { [t('Pages')]: pagesAddress, [t('The deck')]: deckAddress };
  const below = (
    <>
      {joined(occasionOf(t, lecture), countsOf(t, lecture))} <LectureBadges lecture={lecture} />
    </>
  );
  const pages = (
    <>
      {visible.length > 1 && (
        <Slider count={visible.length} top={top} onSlide={setAsked} onSettle={(top) => change({ top })} />
      )}
      <div class="scenes">
        {shown.map((scene) => (
          <SceneCard
            key={scene.id}
            scene={scene}
            address={addressOf(scene.id)}
            editing={lecture.mayEdit ? { path: path + pathOf`/scenes/${scene.id}`, onChange: reload } : undefined}
          />
        ))}
      </div>
      {lecture.state === 'finished' && scenes.length === 0 && <Empty>{t('This lecture has no pages.')}</Empty>}
      {lecture.state === 'running' && (
        <Empty>
          {t('The lecture is running. A slide appears here once it is over, and a board when it is wiped.')}
        </Empty>
      )}
      {visible.length > 0 && <Interest scenes={visible} shown={shown} addressOf={addressOf} />}
    </>
  );

  return (
    <>
      <PageHead
        title={lecture.title || t('Lecture')}
        above={lecture.course && <a href={coursePath(lecture.course.id)}>{lecture.course.name}</a>}
        below={below}
      >
        {visible.length > 0 && <Downloads path={path} top={top} />}
      </PageHead>
      <Problem error={error} />
      {live.length > 0 && <LiveBoards sheets={live} addressOf={(surface) => addressWith({ live: surface })} />}
      {lecture.state === 'running' && opened === 'live' && !open && (
        <Empty>{t('The board is not shown at the moment. It comes back by itself.')}</Empty>
      )}
      {lecture.mayEdit && <LecturerTools notebook={notebook} path={path} onChange={reload} />}
      <Warnings notebook={notebook} />
      {deckPages.length > 0 && (
        <Tabs label={t('Notebook')} tabs={tabs} current={isDeckView ? deckAddress : pagesAddress} />
      )}
      {isDeckView ? <DeckOverview pages={deckPages} scenes={visible} addressWith={addressWith} /> : pages}
      <p class="for-screen-readers" role="status">
        {lecture.state === 'running' && countsOf(t, lecture)}
      </p>
      {open && (
        <Zoom
          sheets={sheets}
          open={open}
          marks={marks}
          onTurn={({ id }) => change({ [opened]: id })}
          onClose={() => (wasUnzoomed.current ? history.back() : change({ [opened]: undefined }))}
        />
      )}
    </>
  );
}
