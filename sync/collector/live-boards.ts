import { Inbox } from '../protocol/inbox.js';
import { type DraftMessage, draftSchema, findLiveLecture, MAX_DRAFT_BYTES } from '../protocol/live.js';
import { type BlobName, type HallStatus, HEARTBEAT_MS } from '../protocol/messages.js';

export interface Patch {
  version: string;
  left: number;
  top: number;
  /** WebP. */
  picture: Uint8Array;
}

export interface LiveBoard {
  surface: string;
  /** The whole board first, and then what is to be laid over it. */
  patches: readonly Patch[];
}

interface LiveHall {
  lecture: string;
  boards: Map<string, readonly Patch[]>;
  silence: NodeJS.Timeout;
}

/** Past either, the hall must send the whole board again. */
const CHAIN = { patches: 100, bytes: MAX_DRAFT_BYTES };
const MAX_BOARDS = 16;
/** A hall that has missed two heartbeats may have paused meanwhile. */
const SILENCE_MS = 2.5 * HEARTBEAT_MS;

const isWebp = (bytes: Uint8Array): boolean => /^RIFF.{4}WEBP$/s.test(String.fromCharCode(...bytes.subarray(0, 12)));

/** The drafts of the boards in use, by hall. They are in memory only, and only while the hall says that it records. */
export class LiveBoards {
  readonly inbox = new Inbox({
    schema: draftSchema,
    maxBlobBytes: MAX_DRAFT_BYTES,
    needs: (hall, draft) => this.check(hall, draft),
    keep: async (hall, draft, { blob }) => this.keep(hall, draft, blob),
  });
  private readonly halls = new Map<string, LiveHall>();

  list(hall: string, lecture: string): LiveBoard[] {
    const live = this.halls.get(hall);
    return live?.lecture === lecture ? [...live.boards].map(([surface, patches]) => ({ surface, patches })) : [];
  }

  hear(hall: string, status: HallStatus): void {
    const [live, lecture] = [this.halls.get(hall), findLiveLecture(status)];
    if (live && live.lecture === lecture) return void live.silence.refresh();
    this.drop(hall);
    if (lecture === undefined) return;
    this.halls.set(hall, {
      lecture,
      boards: new Map(),
      silence: setTimeout(() => this.drop(hall), SILENCE_MS).unref(),
    });
  }

  drop(hall: string): void {
    clearTimeout(this.halls.get(hall)?.silence);
    this.halls.delete(hall);
  }

  dropAll(): void {
    for (const hall of this.halls.keys()) this.drop(hall);
  }

  /** Throws to refuse it. Gives the picture, unless it is here already. */
  private check(hall: string, { lecture, surface, version, picture, onto }: DraftMessage): BlobName | undefined {
    const live = this.halls.get(hall);
    if (live?.lecture !== lecture) throw new Error('the hall has not said that it records this lecture');
    const patches = live.boards.get(surface) ?? [];
    if (!picture || patches.at(-1)?.version === version) return undefined;
    if (patches.length === 0 && live.boards.size >= MAX_BOARDS) throw new Error(`only ${MAX_BOARDS} boards are shown`);
    if (!onto) return picture;
    const bytes = patches.reduce((sum, patch) => sum + patch.picture.length, picture.bytes);
    const hasRoom = patches.length < CHAIN.patches && bytes <= CHAIN.bytes;
    if (hasRoom && patches.some((patch) => patch.version === onto.version)) return picture;
    throw new Error('send the whole board');
  }

  private keep(hall: string, { surface, version, picture: named, onto }: DraftMessage, picture?: Uint8Array): void {
    const boards = this.halls.get(hall)?.boards;
    if (!named) boards?.delete(surface);
    if (!boards || !picture) return;
    if (!isWebp(picture)) throw new Error('the picture is not a WebP');
    // A patch whose receipt was lost is one that the hall does not build on.
    const patches = boards.get(surface) ?? [];
    const below = patches.slice(0, patches.findIndex((patch) => patch.version === onto?.version) + 1);
    boards.set(surface, [...below, { version, left: onto?.left ?? 0, top: onto?.top ?? 0, picture }]);
  }
}
