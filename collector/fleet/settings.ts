import { randomUUID } from 'node:crypto';
import { InputError } from '../../common/index.js';
import type { Receiver } from '../../sync/index.js';
import type { Hall, Tables } from '../store/index.js';
import { MAX_SETTINGS_BYTES, type SettingsShape, type SettingsValues } from './shapes.js';

interface Revision {
  revision: string;
  values: SettingsValues;
}

interface Stored {
  taken?: Revision;
  /** At most one of these two: what the hall has yet to answer, or what it has answered with no. */
  waiting?: Revision;
  refused?: Revision & { reason: string };
}

const withoutNulls = <Values extends object>(values: Values): Values =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value != null)) as Values;

/** So that one calendar can be set for many halls, each of which then takes only its own events. */
function fillInName({ calendar, room, ...rest }: NonNullable<SettingsValues['timetable']>, { device }: Hall) {
  const fill = (text: string, name: string): string => text.replaceAll('{hall}', () => name);
  return {
    ...rest,
    calendar: calendar && fill(calendar, encodeURIComponent(device)),
    room: room && [room].flat().map((name) => fill(name, device)),
  };
}

function merge(old: SettingsValues, change: SettingsValues, hall: Hall): SettingsValues {
  const both = change.timetable === null ? {} : { ...old.timetable, ...change.timetable };
  const timetable = withoutNulls(fillInName(both, hall));
  return withoutNulls({ ...old, ...change, timetable: Object.keys(timetable).length > 0 ? timetable : null });
}

/**
 * What each hall should go by. It is a state and no command: a hall whose status names another revision is sent this
 * one, so one that was off, or has a new card, catches up by itself.
 */
export class HallSettings {
  constructor(
    private readonly tables: Tables,
    private readonly receiver: Receiver,
  ) {}

  describe(hall: Hall): SettingsShape {
    const { taken, waiting, refused } = this.read(hall);
    const values = (waiting ?? refused ?? taken)?.values ?? {};
    if (hall.status && !hall.status.settings) return { state: 'unsupported', values };
    if (refused) return { state: 'refused', values, refusal: refused.reason };
    return { state: waiting ? 'waiting' : Object.keys(values).length > 0 ? 'taken' : 'own', values };
  }

  /** For all of the halls or for none. A change never builds on values that were refused. */
  change(halls: Hall[], change: SettingsValues): void {
    this.tables.transaction(() => {
      for (const hall of halls) {
        const { taken, waiting } = this.read(hall);
        const values = merge((waiting ?? taken)?.values ?? {}, change, hall);
        if (Buffer.byteLength(JSON.stringify(values)) > MAX_SETTINGS_BYTES) {
          throw new InputError(`the settings are over ${MAX_SETTINGS_BYTES / 2 ** 10} KB: use a calendar`);
        }
        this.write(hall, { taken, waiting: { revision: randomUUID(), values } });
      }
    });
    for (const hall of halls) this.review(hall);
  }

  /** Notes the hall's answer, or sends it what it lacks. */
  review(hall: Hall): void {
    const { taken, waiting, refused } = this.read(hall);
    const [due, reported] = [waiting ?? taken, hall.status?.settings];
    if (!due || !reported) return;
    if (reported.revision === due.revision) {
      if (waiting || refused?.revision === due.revision) this.write(hall, { taken: due });
    } else if (reported.refused?.revision === due.revision) {
      if (waiting || !refused) this.write(hall, { taken, refused: { ...due, reason: reported.refused.reason } });
    } else if (hall.presence === 'online') this.receiver.sendSettings(hall, due);
  }

  private read({ id }: Hall): Stored {
    return JSON.parse(
      this.tables.get<{ json: string }>('SELECT json FROM hall_settings WHERE hall = ?', id)?.json ?? '{}',
    );
  }

  private write({ id }: Hall, stored: Stored): void {
    this.tables.run('INSERT OR REPLACE INTO hall_settings VALUES (?, ?)', id, JSON.stringify(stored));
  }
}
