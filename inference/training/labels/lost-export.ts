import { asyncBufferFromFile, parquetReadObjects } from 'hyparquet';
import { parquetWriteBuffer, type SchemaElement } from 'hyparquet-writer';
import { InputError, loadSheets, messageOf, type SheetRow } from '../../../common/index.js';
import { type Feature, type Format, LABEL_FILE_LIMIT } from './format.js';
import { inUnit, type LabelledPicture } from './label-set.js';
import { COLUMNS, type Column, picturesOfRows, type Row, rowsOfPictures } from './lost-rows.js';

const { formatSheet, numberAt, readSheet } = await loadSheets();

const holds: Feature[] = [
  'boxes',
  'polygons',
  'points and lines',
  'unnamed shapes',
  'several labels',
  'picture labels',
  'junk marks',
];
const columns = Object.keys(COLUMNS) as Column[];

/** LOST's own form is shares; pixels stay only where the size is not known. */
function rowsOf(pictures: LabelledPicture[]): Row[] {
  return rowsOfPictures(pictures.map((picture) => (picture.size ? inUnit(picture, 'shares') : picture)));
}

/** A list as JSON, Python or NumPy prints it, or one bare name. */
function textsIn(cell: string): string[] {
  if (!cell.startsWith('[')) return [cell];
  const quoted = [...cell.matchAll(/"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'/g)];
  const controls: Partial<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };
  return quoted.map(([, double, single]) =>
    (double ?? single).replace(/\\(?:u([\da-f]{4})|(.))/gi, (_, code, sign) =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : (controls[sign] ?? sign),
    ),
  );
}

function valueAt(row: SheetRow, column: Column): Row[Column] {
  const cell = row.cells[column];
  if (cell === undefined) return undefined;
  switch (COLUMNS[column]) {
    case 'text':
      return column === 'img_path' ? cell : cell.toLowerCase();
    case 'texts':
      return textsIn(cell);
    case 'flag':
      return /^(true|wahr|vrai|yes|1(\.0)?)$/i.test(cell);
    case 'coordinates':
      return [
        cell
          .replace(/float\d+/g, '')
          .match(/-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/gi)
          ?.map(Number) ?? [],
      ];
    default:
      return numberAt(row, column);
  }
}

export function formatLostCsv(pictures: LabelledPicture[]): string {
  const cell = (value: Row[Column]) => {
    if (typeof value === 'boolean') return value ? 'True' : 'False';
    return Array.isArray(value) ? JSON.stringify(value) : value;
  };
  return formatSheet([columns, ...rowsOf(pictures).map((row) => columns.map((column) => cell(row[column])))]);
}

export const lostCsv: Format = {
  holds,
  fileName: 'annos.csv',

  async read({ files: [file] }) {
    const rows = readSheet(file, ['img_path'], LABEL_FILE_LIMIT).map((row) => ({
      place: row.place,
      values: { ...row.cells, ...Object.fromEntries(columns.map((column) => [column, valueAt(row, column)])) },
    }));
    return { tree: [], pictures: picturesOfRows(rows) };
  },

  write: async ({ pictures }) => formatLostCsv(pictures),
};

function buildSchema(name: string, kind: (typeof COLUMNS)[Column] | 'numbers'): SchemaElement[] {
  const head = { name, repetition_type: 'OPTIONAL' } as const;
  const items = { texts: 'text', coordinates: 'numbers', numbers: 'number' } as const;
  if (kind === 'text') return [{ ...head, type: 'BYTE_ARRAY', converted_type: 'UTF8' }];
  if (kind === 'integer' || kind === 'number' || kind === 'flag') {
    return [{ ...head, type: ({ integer: 'INT32', number: 'DOUBLE', flag: 'BOOLEAN' } as const)[kind] }];
  }
  return [
    { ...head, converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    ...buildSchema('element', items[kind]),
  ];
}

export const lostParquet: Format = {
  holds,
  fileName: 'annos.parquet',

  async read({ files: [file] }) {
    const rows = await parquetReadObjects({ file: await asyncBufferFromFile(file) }).catch((error) => {
      throw new InputError(`${file} cannot be read as Parquet (${messageOf(error)}): export it again, or as CSV`);
    });
    const placed = rows.map((values, index) => ({ place: `${file}, row ${index + 1}`, values }));
    return { tree: [], pictures: picturesOfRows(placed) };
  },

  async write(set) {
    const rows = rowsOf(set.pictures);
    const buffer = parquetWriteBuffer({
      columnData: columns.map((name) => ({ name, data: rows.map((row) => row[name] ?? null) })),
      schema: [{ name: 'root', num_children: columns.length }, ...columns.flatMap((c) => buildSchema(c, COLUMNS[c]))],
    });
    return new Uint8Array(buffer);
  },
};
