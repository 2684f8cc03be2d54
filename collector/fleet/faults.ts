import type { Fault } from '../../sync/index.js';
import type { Hall, Tables } from '../store/index.js';
import type { FaultShape } from './shapes.js';

const FAULTS_KEPT = 20;

const SILENCES: Record<'stopped' | 'lost', Fault> = {
  stopped: { text: 'The device was shut down, or its daemon was stopped', fix: 'switch the device off and on' },
  lost: { text: 'The device has lost power or network', fix: 'check its power supply and its network cable' },
};

/** What is wrong with a hall now. Undefined in the minutes between its going away and its being missed. */
export function faultsOf({ alert, presence, status }: Hall): Fault[] | undefined {
  if (alert === 'silent') return [SILENCES[presence === 'stopped' ? 'stopped' : 'lost']];
  if (presence === 'stopped' || presence === 'offline') return undefined;
  // A device of 0.1.0 says it all in one line.
  return status?.faults ?? (status?.fault ? [{ text: status.fault, fix: 'run "tafelbild doctor" on it' }] : []);
}

interface Row extends Pick<FaultShape, 'text' | 'fix' | 'times'> {
  sinceMs: number;
  endedMs: number | null;
}

/** The last faults of each hall. One that comes and goes is one row, so that it cannot push the others out. */
export class FaultLog {
  constructor(private readonly tables: Tables) {}

  /** Those that last come first, and then the latest. */
  of(hall: number): FaultShape[] {
    const select = `SELECT text, fix, times, since_ms AS sinceMs, ended_ms AS endedMs FROM hall_faults
                    WHERE hall = ? ORDER BY ended_ms DESC NULLS FIRST, since_ms DESC`;
    return this.tables.all<Row>(select, hall).map(({ sinceMs, endedMs, ...fault }) => ({
      ...fault,
      since: new Date(sinceMs).toISOString(),
      until: endedMs === null ? null : new Date(endedMs).toISOString(),
    }));
  }

  /** The latest that the hall had at some time within the period. */
  during(hall: number, { startMs, endMs }: { startMs: number; endMs: number }): string | undefined {
    const select = `SELECT text FROM hall_faults WHERE hall = ? AND since_ms < ? AND coalesce(ended_ms > ?, TRUE)
                    ORDER BY since_ms DESC`;
    return this.tables.get<{ text: string }>(select, hall, endMs, startMs)?.text;
  }

  /** These are all that the hall has now. */
  note(hall: number, faults: Fault[]): void {
    this.tables.run(
      `UPDATE hall_faults SET ended_ms = ? WHERE hall = ? AND ended_ms IS NULL
         AND text NOT IN (SELECT value FROM json_each(?))`,
      ...[Date.now(), hall, JSON.stringify(faults.map(({ text }) => text))],
    );
    for (const fault of faults) this.add(hall, fault, { startMs: Date.now() });
  }

  add(hall: number, { text, fix }: Fault, { startMs, endMs }: { startMs: number; endMs?: number }): void {
    this.tables.run(
      `INSERT INTO hall_faults VALUES (?, ?, ?, 1, ?, ?) ON CONFLICT DO UPDATE
       SET times = times + 1, since_ms = excluded.since_ms, ended_ms = excluded.ended_ms WHERE ended_ms IS NOT NULL`,
      ...[hall, text, fix ?? null, startMs, endMs ?? null],
    );
    this.tables.run(
      `DELETE FROM hall_faults WHERE rowid IN (
         SELECT rowid FROM hall_faults WHERE hall = ? ORDER BY ended_ms DESC NULLS FIRST LIMIT -1 OFFSET ?)`,
      ...[hall, FAULTS_KEPT],
    );
  }
}
