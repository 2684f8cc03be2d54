import type { Database } from '../../common/index.js';
import { HttpError } from '../server/http-error.js';

/** An open page renews its claim every minute. After this long without that, the person has gone. */
const CLAIM_MS = 5 * 60_000;

export interface Item {
  id: number;
  task: number;
  picture: number;
  annotation: number | null;
  cluster: string;
  proposal: string | null;
  strikes: number;
  state: 'open' | 'done' | 'skipped';
  holder: string | null;
  draft: string | null;
  answer: string | null;
}

/** One person at one task. */
export interface Labeller {
  task: number;
  holder: string;
}

/** Who holds which item. An item has one holder, and only its holder's answers count. */
export class Claims {
  constructor(private readonly database: Database) {}

  item(id: number): Item | undefined {
    return this.database.prepare<[number], Item>('SELECT * FROM label_items WHERE id = ?').get(id);
  }

  /**
   * What the person holds already, or else up to `count` items that are alike. Those that someone has left go out
   * last, so that whoever comes back usually finds them still theirs; and they go out with their drafts.
   */
  claim(labeller: Labeller, count: number): Item[] {
    return this.database.transaction(() => {
      if (this.held(labeller).length === 0) this.take(labeller, count);
      this.renew(labeller);
      return this.held(labeller);
    })();
  }

  renew(labeller: Labeller): void {
    this.database
      .prepare(
        "UPDATE label_items SET held_until_ms = :until WHERE task = :task AND holder = :holder AND state = 'open'",
      )
      .run({ ...labeller, until: Date.now() + CLAIM_MS });
  }

  held(labeller: Labeller): Item[] {
    return this.database
      .prepare<Labeller, Item>(
        "SELECT * FROM label_items WHERE task = :task AND holder = :holder AND state = 'open' ORDER BY id",
      )
      .all(labeller);
  }

  /** The item, if the person holds it or finished it. */
  own({ task, holder }: Labeller, id: number): Item {
    const item = this.item(id);
    if (item?.task === task && item.holder === holder && item.state !== 'skipped') return item;
    throw new HttpError(409, 'this picture is no longer yours: someone took it over while you were away');
  }

  /** What the person finished before this item, or last of all. */
  finishedBefore(labeller: Labeller, item?: Item): number | undefined {
    const select = `SELECT max(id) FROM label_items
                    WHERE task = :task AND holder = :holder AND state = 'done' AND id < :id`;
    const id = item?.state === 'done' ? item.id : Number.MAX_SAFE_INTEGER;
    return (
      this.database
        .prepare<object, number | null>(select)
        .pluck()
        .get({ ...labeller, id }) ?? undefined
    );
  }

  keepDraft({ id }: Item, draft: object): void {
    this.database.prepare('UPDATE label_items SET draft = ? WHERE id = ?').run(JSON.stringify(draft), id);
  }

  finish({ id }: Item, answer: object): void {
    this.database
      .prepare("UPDATE label_items SET state = 'done', answer = ?, draft = NULL WHERE id = ?")
      .run(JSON.stringify(answer), id);
  }

  /** Back to the end of the queue, and no longer proposed as what it was struck out of. */
  strike({ id }: Item, label: string | null): void {
    this.database
      .prepare(
        `UPDATE label_items SET strikes = strikes + 1, proposal = nullif(proposal, ?),
           holder = NULL, held_until_ms = 0, draft = NULL WHERE id = ?`,
      )
      .run(label, id);
  }

  /** Takes a finished grid back, and hands in the one that came after it. */
  reopen(labeller: Labeller, items: Item[]): void {
    const release = this.database.prepare('UPDATE label_items SET holder = NULL, held_until_ms = 0 WHERE id = ?');
    for (const { id } of this.held(labeller)) release.run(id);
    const reopen = this.database.prepare("UPDATE label_items SET state = 'open', answer = NULL WHERE id = ?");
    for (const { id } of items) reopen.run(id);
    this.renew(labeller);
  }

  private take(labeller: Labeller, count: number): void {
    const free = `FROM label_items WHERE task = :task AND state = 'open' AND held_until_ms < :now`;
    const inTurn = 'ORDER BY held_until_ms, strikes, id';
    const given = { ...labeller, now: Date.now() };
    const first = this.database.prepare<object, Item>(`SELECT * ${free} ${inTurn} LIMIT 1`).get(given);
    if (!first) return;
    const alike = 'cluster = :cluster AND proposal IS :proposal AND strikes = :strikes AND holder IS :former';
    this.database
      .prepare(
        `UPDATE label_items SET holder = :holder WHERE id IN (SELECT id ${free} AND ${alike} ${inTurn} LIMIT :count)`,
      )
      .run({ ...first, ...given, former: first.holder, count });
  }
}
