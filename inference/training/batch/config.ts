import { dirname, join, relative, resolve } from 'node:path';
import { z } from 'zod';
import { InputError, readConfig, wholeNumber } from '../../../common/index.js';

const PATH = 'give a path, or a list of its parts';
const MAX_WIDTH = 16_384;

type Parts = string | number | Parts[];
const parts: z.ZodType<Parts> = z.lazy(() => z.union([z.string().trim().min(1), z.number(), z.array(parts)], PATH));
const joined = (given: Parts): string => (Array.isArray(given) ? join(...given.map(joined)) : String(given));
/** BilderSkript builds its paths from lists, which YAML's aliases nest. */
const path = parts.transform(joined);

/** Other keys are for BilderSkript's other tools, and are left alone. */
const group = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.preprocess((value) => value ?? {}, z.object(shape, 'put its settings below it, as "name: value"'));

const schema = z.object(
  {
    datasets: path,
    models: path.nullish(),
    dirs: group({ project_dir: path.default('.') }),
    data_prep: group({
      datasets_idx: wholeNumber(0, 0).nullish(),
      out_dir: path,
      resize_width: wholeNumber(1, 500, MAX_WIDTH),
      hugin_scripts: path.default('.'),
    }),
    ludwig: group({ models_idx: wholeNumber(0, 0).default(0), out_dir: path.optional() }),
    notebooks: group({ out_dir: path.optional() }),
  },
  'write settings as "name: value"',
);

/** `roots` are `NEW`, which takes the place of the project's folder, or `OLD=NEW`. */
export function readBatchConfig(file: string, roots: string[]) {
  const { datasets, models, dirs, data_prep: prep, ludwig, notebooks } = readConfig(file, schema);
  const absolute = (path: string): string => resolve(dirname(file), path.replaceAll('\\', '/'));
  const moves = roots
    .map((root) => {
      const [, from = dirs.project_dir, to] = /^(?:([^=]+)=)?(.*)$/s.exec(root) ?? [];
      if (!to) throw new InputError(`--root ${root} names no folder: write --root NEW or --root OLD=NEW`);
      return { from: absolute(from), to: resolve(to) };
    })
    .sort((a, b) => b.from.length - a.from.length);

  /** Where a path from the config or a sheet is on this machine. */
  function locate(path: string): string {
    const given = absolute(path);
    const isUnder = (folder: string): boolean => relative(folder, given).split('/')[0] !== '..';
    const move = moves.find(({ from }) => isUnder(from));
    return move ? join(move.to, relative(move.from, given)) : given;
  }
  /** The sheets usually lie beside the config, wherever that has been put. */
  const sheetAt = (path: string): string => (path.startsWith('/') ? locate(path) : absolute(path));
  const project = locate(dirs.project_dir);

  return {
    file,
    locate,
    project,
    datasets: sheetAt(datasets),
    selected: prep.datasets_idx ?? undefined,
    models: models ? sheetAt(models) : undefined,
    model: ludwig.models_idx,
    width: prep.resize_width,
    hugin: locate(prep.hugin_scripts),
    pictures: locate(prep.out_dir),
    states: ludwig.out_dir ? locate(ludwig.out_dir) : join(project, 'ludwig/predict'),
    notebooks: notebooks.out_dir ? locate(notebooks.out_dir) : join(project, 'notebooks'),
  };
}

export type BatchConfig = ReturnType<typeof readBatchConfig>;
