import { useState } from 'preact/hooks';
import type { SettingsValues, WeeklyEntry } from '../../../fleet/shapes.js';
import { api, FormButton, t } from '../shell/index.js';

const ENTRY_FIELDS = [
  { key: 'course', label: t('Course'), required: true },
  { key: 'day', label: t('Days'), required: true, placeholder: 'Mon, Thu' },
  { key: 'from', label: t('From'), required: true, type: 'time' },
  { key: 'to', label: t('To'), required: true, type: 'time' },
  { key: 'first', label: t('First date'), type: 'date' },
  { key: 'last', label: t('Last date'), type: 'date' },
  { key: 'except', label: t('Not on'), placeholder: '2026-12-24, …' },
] as const;

const listOf = (text: string | undefined): string[] | undefined => text?.split(/\s*[,;]\s*/).filter(Boolean);
const textOf = (value: number | string | string[] | null | undefined): string => [value ?? []].flat().join(', ');

/** The fields of an entry are named `3.course`, and so on. */
function readEntries(fields: Record<string, string>): WeeklyEntry[] {
  const rows = Object.keys(fields).flatMap((name) => /^(\d+)\.course$/.exec(name)?.[1] ?? []);
  return rows.map((row) => {
    const field = (key: keyof WeeklyEntry): string => fields[`${row}.${key}`];
    const [from, to, course, title, first, last] = (['from', 'to', 'course', 'title', 'first', 'last'] as const).map(
      field,
    );
    return { day: listOf(field('day')) ?? [], from, to, course, title, first, last, except: listOf(field('except')) };
  });
}

/** `empty` is what an empty field means: `null` for the device's own value, and nothing for no change. */
function readChange(fields: Record<string, string>, empty: null | undefined): SettingsValues {
  const weekly = readEntries(fields);
  return {
    interval: fields.interval ? Number(fields.interval) : empty,
    threshold: fields.threshold ? Number(fields.threshold) : empty,
    timetable: {
      calendar: fields.calendar ?? empty,
      room: listOf(fields.room) ?? empty,
      skip: listOf(fields.skip) ?? empty,
      timeZone: fields.timeZone ?? empty,
      overrun: fields.overrun ?? empty,
      weekly: weekly.length > 0 ? weekly : empty,
    },
  };
}

function WeeklyEntries({ entries }: { entries: Partial<WeeklyEntry>[] }) {
  const [rows, setRows] = useState(entries.map((entry, row) => ({ row, entry })));
  const add = (): void => setRows([...rows, { row: (rows.at(-1)?.row ?? 0) + 1, entry: {} }]);
  return (
    <>
      {rows.map(({ row, entry }) => (
        <div key={row} class="weekly-entry">
          {ENTRY_FIELDS.map(({ key, label, ...input }) => (
            <label key={key} class="field small">
              {label}
              <input name={`${row}.${key}`} defaultValue={textOf(entry[key])} {...(input as object)} />
            </label>
          ))}
          <input type="hidden" name={`${row}.title`} value={entry.title} />
          <button type="button" onClick={() => setRows(rows.filter((other) => other.row !== row))}>
            {t('Remove')}
          </button>
        </div>
      ))}
      <div>
        <button type="button" onClick={add}>
          {t('Add a weekly lecture')}
        </button>
      </div>
    </>
  );
}

interface Props {
  halls: string[];
  /** Of the one hall whose page this is. Without them, only what is filled in changes. */
  values?: SettingsValues;
  onDone(): unknown;
}

export function SettingsButton({ halls, values, onDone }: Props) {
  const { timetable } = values ?? {};
  const save = (fields: Record<string, string>) =>
    api('PATCH', '/api/halls', { halls, settings: readChange(fields, values ? null : undefined) }).then(onDone);
  const label =
    values || halls.length === 0
      ? t('Change settings')
      : t('Change settings of {count|# hall|# halls}', { count: halls.length });
  return (
    <FormButton label={label} action={t('Send')} disabled={halls.length === 0} onSubmit={save}>
      <p class="faint small">
        {values ? t("An empty field means the device's own setting.") : t('An empty field changes nothing.')}{' '}
        {t('Each device checks the settings, and keeps its old ones if they are bad.')}
      </p>
      <div class="hall-settings">
        <label class="field">
          {t('Interval in seconds')}
          <input name="interval" type="number" min={1} step="any" defaultValue={textOf(values?.interval)} />
        </label>
        <label class="field">
          {t('Threshold, 0 to 1')}
          <input name="threshold" type="number" min={0} max={1} step="any" defaultValue={textOf(values?.threshold)} />
        </label>
        <label class="field">
          {t('Time zone')}
          <input name="timeZone" placeholder="Europe/Berlin" defaultValue={textOf(timetable?.timeZone)} />
        </label>
        <label class="field">
          {t('Overrun')}
          <input name="overrun" placeholder="5 min" defaultValue={textOf(timetable?.overrun)} />
        </label>
        <label class="field whole">
          {t('Calendar address')}
          <input name="calendar" placeholder="https://…" defaultValue={textOf(timetable?.calendar)} />
        </label>
        <label class="field whole">
          {t("The hall's names in the calendar, or {placeholder} for its name here. Without any, every event counts", {
            placeholder: '{hall}',
          })}
          <input name="room" defaultValue={textOf(timetable?.room)} />
        </label>
        <label class="field whole">
          {t('Do not record events with these words')}
          <input name="skip" placeholder={t('Exam, Klausur')} defaultValue={textOf(timetable?.skip)} />
        </label>
      </div>
      <WeeklyEntries entries={timetable?.weekly ?? []} />
    </FormButton>
  );
}
