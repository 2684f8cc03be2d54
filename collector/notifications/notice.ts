import { counted } from '../../common/index.js';
import type { HallAddress } from '../../sync/index.js';
import type { Context } from '../context.js';
import { hallPath, lecturePath } from '../links.js';
import { ADMIN, type Lecture, type NewsItem, type StoredScene } from '../store/index.js';
import type { NotificationSettings } from './settings.js';

interface LectureFacts {
  id: string;
  title: string;
  course: string | null;
  room: string;
  startedAt: string;
  released: boolean;
  url: string;
}

/** What programs get, as JSON. `title` and `text` are for people. */
export type Facts = { title: string; text: string; url: string } & (
  | {
      event: 'scene';
      hall: string;
      lecture: LectureFacts;
      scene: Pick<StoredScene, 'id' | 'kind' | 'from' | 'to' | 'interest'>;
    }
  | { event: 'notebook'; hall: string; lecture: LectureFacts; scenes: number }
  | { event: keyof typeof HALL_NEWS; hall: string }
  | {
      event: 'summary';
      scenes: number;
      notebooks: number;
      lectures: (LectureFacts & { newScenes: number; finished: boolean })[];
      halls: { hall: string; event: string }[];
    }
);

export interface Notice {
  /** The same for each try, so that a receiver can drop a repeat. */
  id: string;
  facts: Facts;
  /** Missing for a summary, which may span several. */
  hall?: HallAddress;
  pageFile?: string;
}

type Known = Pick<Context, 'store' | 'config' | 'publicUrl'>;

/** So many lines of a summary fit a phone's notification. */
const SUMMARY_LINES = 8;
const HALL_NEWS = {
  'hall-silent': 'has gone silent',
  'hall-faulty': 'has a fault',
  'hall-recovered': 'is well again',
  'hall-missed-lecture': 'has missed a lecture',
};

export const sceneLine = ({ kind, from }: StoredScene): string => `New ${kind} at minute ${Math.floor(from / 60)}`;

/** Where courses hold their notebooks, so does a lecture that has no course yet, such as one that was started early. */
const isPublic = ({ released, course }: Lecture, { config }: Known): boolean =>
  released && (course !== null || !config.holdNewCourses);

const headingOf = ({ course, title }: LectureFacts): string =>
  course && course !== title ? `${course}: ${title}` : title;

function factsOf(
  { store, publicUrl }: Known,
  { key, title, course, room, startedAt, released }: Lecture,
): LectureFacts {
  const name = course === null ? undefined : store.courses.get(ADMIN, course)?.name;
  return { id: key, title, course: name ?? null, room, startedAt, released, url: publicUrl() + lecturePath(key) };
}

function hallNotice({ store, publicUrl }: Known, event: keyof typeof HALL_NEWS, { entity, detail }: NewsItem) {
  const hall = store.halls.get(entity);
  if (!hall) return undefined;
  const title = `${hall.key} ${HALL_NEWS[event]}`;
  const text = detail ? `${title}: ${detail}` : title;
  return { hall, facts: { event, title, text, url: publicUrl() + hallPath(hall.key), hall: hall.key } };
}

/** The item as things stand now, or nothing if it is not for this target, or was since hidden, held or deleted. */
export function composeNotice(
  known: Known,
  item: NewsItem,
  target: NotificationSettings,
): Omit<Notice, 'id'> | undefined {
  const { store } = known;
  const { kind, entity } = item;
  if (kind !== 'scene' && kind !== 'notebook' && kind !== 'release') {
    return target.events.includes('hall') && target.course === undefined ? hallNotice(known, kind, item) : undefined;
  }
  // A target that hears of held notebooks was told when this one was finished.
  if (!target.events.includes(kind === 'scene' ? 'scene' : 'notebook') || (kind === 'release' && target.held))
    return undefined;

  const scene = kind === 'scene' ? store.scenes.get(ADMIN, entity) : undefined;
  const stored = store.lectures.get(ADMIN, scene?.lecture ?? entity);
  if (!stored || scene?.hidden || !(isPublic(stored, known) || target.held)) return undefined;
  if (target.course !== undefined && stored.course !== store.courses.get(ADMIN, target.course)?.id) return undefined;
  const hall = store.halls.get(stored.hall);
  if (!hall) return undefined;

  const lecture = factsOf(known, stored);
  const shared = { title: headingOf(lecture), url: lecture.url, hall: hall.key, lecture };
  if (scene) {
    const { id, from, to, interest } = scene;
    const facts: Facts = {
      event: 'scene',
      ...shared,
      text: sceneLine(scene),
      scene: { id, kind: scene.kind, from, to, interest },
    };
    return { hall, facts, pageFile: store.pages.fileOf(scene.page) };
  }
  const scenes = store.scenes.ofLecture(ADMIN, stored.id).filter(({ hidden }) => !hidden);
  const [best] = scenes.toSorted((a, b) => b.interest - a.interest);
  const text = `The notebook is ready, with ${counted(scenes.length, 'page')}`;
  return {
    hall,
    facts: { event: 'notebook', ...shared, text, scenes: scenes.length },
    pageFile: best && store.pages.fileOf(best.page),
  };
}

export function composeSummary(all: Facts[], homeUrl: string): Facts {
  const byLecture = new Map<string, LectureFacts & { newScenes: number; finished: boolean }>();
  const ofHalls = new Map<string, Facts & { hall: string }>();
  for (const facts of all) {
    if ('lecture' in facts) {
      const tally = byLecture.get(facts.lecture.id) ?? { ...facts.lecture, newScenes: 0, finished: false };
      if (facts.event === 'scene') tally.newScenes++;
      else tally.finished = true;
      byLecture.set(tally.id, tally);
    } else if ('hall' in facts) {
      // Of a hall's ups and downs the last is enough, but a lecture stays missed.
      ofHalls.set(facts.event === 'hall-missed-lecture' ? facts.text : facts.hall, facts);
    }
  }
  const lectures = [...byLecture.values()];
  const halls = [...ofHalls.values()].map(({ hall, event }) => ({ hall, event }));
  const scenes = lectures.reduce((sum, { newScenes }) => sum + newScenes, 0);
  const notebooks = lectures.filter(({ finished }) => finished).length;

  const totals = [
    scenes && counted(scenes, 'new page'),
    notebooks && counted(notebooks, 'finished notebook'),
    halls.length && `news of ${counted(new Set(halls.map(({ hall }) => hall)).size, 'hall')}`,
  ];
  const lines = [
    ...[...ofHalls.values()].map(({ text }) => text),
    ...lectures.map((lecture) => {
      const news = [lecture.newScenes && counted(lecture.newScenes, 'new page'), lecture.finished && 'finished'];
      return `${headingOf(lecture)} (${news.filter(Boolean).join(', ')})`;
    }),
  ];
  const rest = lines.splice(SUMMARY_LINES).length;
  const text = [...lines, ...(rest > 0 ? [`and ${rest} more`] : [])].join('\n');
  const url = lectures.length === 1 ? lectures[0].url : homeUrl;
  return { event: 'summary', title: totals.filter(Boolean).join(', '), text, url, scenes, notebooks, lectures, halls };
}
