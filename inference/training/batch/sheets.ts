import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Box } from '../../../capture/index.js';
import { InputError, loadSheets, type SheetRow } from '../../../common/index.js';
import { parseFilters } from '../../models/filters.js';
import type { BatchConfig } from './config.js';

const { readSheet } = await loadSheets();

/** A row of `datasets.csv`. */
export interface Dataset {
  /** From 0, as `datasets_idx` counts. */
  index: number;
  place: string;
  title: string;
  /** `DATE_LECTURE`, made unique and safe as the name of a folder. */
  name: string;
  folder: string;
  projects: string[];
  crop?: Box;
  room?: string;
  deck?: string;
}

/** A row of `models.csv`. Without a `file`, the untrained rule stands in. */
export interface ModelChoice {
  index: number;
  name: string;
  filters: string;
  path?: string;
  file?: string;
}

const wrong = ({ place, cells }: SheetRow, column: string, fix: string): InputError =>
  new InputError(`${place}  ${column} is ${JSON.stringify(cells[column]) ?? 'empty'}: ${fix}`);

/** As `YYYYMMDD`, also where a spreadsheet has taken it for a number or a date. */
function parseDate(row: SheetRow): string {
  const text = (row.cells.lecture_date ?? '').replace(/[ T]00:00(:00)?$/, '');
  // With fewer digits than these, an exponent has lost the day.
  const number = text.replace(/^(\d)[.,](\d{7})e\+?0?7$/i, '$1$2');
  const digits = number.replace(/[.,]00?$/, '').replace(/[.,' \u00a0\u202f](?=\d{3}\b)/g, '');
  const given = /^(\d{4})(\d\d)(\d\d)$|^$/.exec(digits)?.slice(1) ?? text.split(/[-./]/);
  const [a, b, c] = given.map(Number);
  const readings = given[0]?.length === 4 ? [[a, b, c]] : [[c, b, a], ...(text.includes('/') ? [[c, a, b]] : [])];
  const dates = readings
    .map(([year, month, day]) => ({ year, month, date: new Date(Date.UTC(year, month - 1, day)) }))
    .filter(({ year, month, date }) => date.getUTCFullYear() === year && date.getUTCMonth() + 1 === month)
    .map(({ date }) => date.toISOString().slice(0, 10).replaceAll('-', ''));
  if (given.length === 3 && new Set(dates).size === 1) return dates[0];
  throw wrong(row, 'lecture_date', 'write year, month and day, such as 20191219');
}

function parseCrop(row: SheetRow): Box | undefined {
  const text = row.cells.crop_spec?.replace(/\s/g, '');
  if (text === undefined) return undefined;
  const [, ...numbers] = /^(\d+)[x×](\d+)(?:\+(\d+)\+(\d+))?$/i.exec(text) ?? [];
  const [width, height, left, top] = numbers.map((number) => Number(number ?? 0));
  if (width > 0 && height > 0) return { left, top, width, height };
  throw wrong(row, 'crop_spec', 'write WIDTHxHEIGHT+LEFT+TOP in pixels, such as 300x300+80+25');
}

export function readDatasets({ datasets, hugin, locate }: BatchConfig): Dataset[] {
  const rows = readSheet(datasets, ['lecture', 'lecture_date', 'img_dir']);
  if (rows.length === 0) throw new InputError(`${datasets} lists no lecture: add a row for each`);
  const taken = new Set<string>();
  return rows.map((row, index) => {
    const { lecture, img_dir, pto_flat, pto_pc, room, deck } = row.cells;
    if (!lecture) throw wrong(row, 'lecture', 'name the lecture');
    if (!img_dir) throw wrong(row, 'img_dir', 'name the folder of its stills');
    const [stem, folder] = [`${parseDate(row)}_${lecture}`, locate(img_dir)];
    const safe = (text: string): string => text.replace(/[/\\:*?"<>|\p{Cc}]/gu, '_').slice(0, 80);
    const name =
      [safe(stem), safe(`${stem}_${basename(folder)}`)].find((name) => !taken.has(name.toLowerCase())) ??
      `${safe(stem)}_${index}`;
    taken.add(name.toLowerCase());
    const project = (given: string | undefined, ending: string) =>
      given ? locate(given) : join(hugin, `${stem}_${ending}.pto`);
    return {
      index,
      place: row.place,
      title: lecture,
      name,
      folder,
      projects: [project(pto_flat, 'flat'), project(pto_pc, 'pc')],
      crop: parseCrop(row),
      room: room && locate(room),
      deck: deck && locate(deck),
    };
  });
}

/** `wanted` is a row's number or its `model_name`. */
export function readModelChoice({ models, model, locate }: BatchConfig, wanted = String(model)): ModelChoice {
  if (!models) return { index: 0, name: 'untrained', filters: '' };
  const rows = readSheet(models, ['model_name', 'model_path']);
  const index = /^\d+$/.test(wanted) ? Number(wanted) : rows.findIndex(({ cells }) => cells.model_name === wanted);
  if (!rows[index]) {
    throw new InputError(`${models} has no model ${wanted}: give a model_name, or a row from 0 to ${rows.length - 1}`);
  }
  const { model_name: name = `model ${index}`, model_path, img_filter_spec: filters = '' } = rows[index].cells;
  parseFilters(filters, rows[index].place);
  const path = model_path && locate(model_path);
  const isFile = (file: string): boolean => statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
  const file = path && (isFile(path) ? path : [join(path, 'state.onnx'), `${path}.onnx`].find(isFile));
  return { index, name, filters, path, file };
}
