import { findHeading } from '../../notebooks/notebook.js';
import { editionOf, type Notebooks } from '../../notebooks/notebooks.js';
import type { StoredDeck } from '../../notebooks/uploads/decks.js';
import {
  ADMIN,
  type Course,
  type Lecture,
  mayEdit,
  type Store,
  type StoredScene,
  type Viewer,
  visibleTo,
} from '../../store/index.js';
import type { CourseShape, DeckShape, HitShape, LectureShape, NotebookShape, SceneShape } from './shapes.js';

const lecturePath = ({ key }: Lecture): string => `/api/lectures/${key}`;

const scenePath = (lecture: Lecture, scene: string): string =>
  `${lecturePath(lecture)}/scenes/${encodeURIComponent(scene)}`;

/** The hash makes a revised page a new address, which a page that is open then loads. */
export const imagePath = (lecture: Lecture, scene: string, sha256: string): string =>
  `${scenePath(lecture, scene)}/page.jpg?v=${sha256.slice(0, 12)}`;

const deckImagePath = (lecture: Lecture, place: number): string =>
  `${lecturePath(lecture)}/deck/${place}/page.jpg?v=${lecture.deck?.slice(0, 12)}`;

export const presentDeck = ({ key, name, pages, uploadedMs }: StoredDeck): DeckShape => ({
  id: key,
  name,
  pages,
  uploadedAt: new Date(uploadedMs).toISOString(),
});

/** Turns what is stored into what the API answers. */
export class Presenter {
  constructor(
    private readonly store: Store,
    private readonly notebooks: Notebooks,
  ) {}

  course(viewer: Viewer, { id, key, name, holds }: Course): CourseShape {
    // With max(), SQLite takes the other columns from the row that has it.
    const [{ lectures, lastStartedAt }] = this.store.tables.all<Pick<CourseShape, 'lectures' | 'lastStartedAt'>>(
      `SELECT count(*) AS lectures, max(started_ms), started_at AS lastStartedAt FROM lectures
       WHERE course = ? AND ${visibleTo(viewer).lecture()}`,
      id,
    );
    return { id: key, name, holds, lectures, lastStartedAt, mayEdit: mayEdit(viewer, id) };
  }

  /** Enough of a lecture to name it. */
  heading(viewer: Viewer, { key, title, startedAt, course: courseId }: Lecture): HitShape['lecture'] {
    const course = courseId === null ? undefined : this.store.courses.get(viewer, courseId);
    return { id: key, title, startedAt, course: course ? { id: course.key, name: course.name } : null };
  }

  lecture(viewer: Viewer, lecture: Lecture): LectureShape {
    const { room, released } = lecture;
    const [{ boards, slides, best }] = this.store.tables.all<{ boards: number; slides: number; best: number | null }>(
      `SELECT total(kind = 'board') AS boards, total(kind = 'slide') AS slides, max(interest), id AS best
       FROM scenes WHERE lecture = ? AND NOT hidden`,
      lecture.id,
    );
    const cover = best === null ? undefined : this.store.scenes.get(ADMIN, best);
    return {
      ...this.heading(viewer, lecture),
      room,
      state: lecture.finishedMs === null ? 'running' : 'finished',
      released,
      edition: editionOf(lecture),
      boards,
      slides,
      cover: cover ? imagePath(lecture, cover.key, cover.page.sha256) : null,
      crispCover: cover ? this.crispImage(lecture, cover) : null,
      mayEdit: mayEdit(viewer, lecture.course),
    };
  }

  scene(lecture: Lecture, scene: StoredScene): SceneShape {
    const { key, parts, page } = scene;
    return {
      ...scene,
      id: key,
      parts: { ...parts },
      heading: findHeading(this.notebooks.linesOf(lecture, scene)),
      image: imagePath(lecture, key, page.sha256),
      width: page.width,
      height: page.height,
      crispImage: this.crispImage(lecture, scene),
      growth: scene.hasGrowth ? `${scenePath(lecture, key)}/growth?v=${page.sha256.slice(0, 12)}` : null,
    };
  }

  notebook(viewer: Viewer, lecture: Lecture): NotebookShape {
    const { decks } = this.notebooks;
    const deck = decks.get(lecture.deck);
    return {
      lecture: this.lecture(viewer, lecture),
      scenes: this.store.scenes.ofLecture(viewer, lecture.id).map((scene) => this.scene(lecture, scene)),
      warnings: this.store.warnings.ofLecture(lecture.id),
      deck: deck ? { ...presentDeck(deck), matching: decks.isDue(lecture.id) } : null,
      deckPages: this.notebooks.summariseDeck(lecture).map(({ place, heading, use }) => ({
        ...use,
        heading,
        image: deckImagePath(lecture, place),
      })),
    };
  }

  private crispImage(lecture: Lecture, scene: StoredScene): string | null {
    const deckPage = this.notebooks.deckPageOf(lecture, scene);
    return deckPage ? deckImagePath(lecture, deckPage.place) : null;
  }
}
