import { InputError } from '../../../common/index.js';
import type { Upload } from '../files.js';
import type { Form } from '../http/forms.js';

/** Below the script's working folder, where LinkAhead's scripts look for them. */
const UPLOADS = '.upload_files';
const MAX_ARGUMENT_BYTES = 100_000;
const POSITIONAL = /^-p(\d{1,4})$/;
const NAMED = /^-O(\w[\w.-]*)$/;

export interface Call {
  script: string;
  arguments: string[];
  /** By the path that each gets below the working folder. */
  uploads: Map<string, Upload>;
}

function placeOf({ name, field }: Upload): string {
  const plain = (name || field).replace(/[/\\\p{Cc}]/gu, '_');
  if (/^\.*$/.test(plain) || Buffer.byteLength(plain) > 255)
    throw new InputError(`"${name}" cannot name an upload: rename the file`);
  return `${UPLOADS}/${plain}`;
}

/** Reads `call`, `-p0`, `-p1`… and `-Oname`. A file that is sent as an argument is given to the script as its path. */
export function parseCall({ fields, uploads: sent }: Form): Call {
  const script = fields.get('call')?.trim();
  if (!script) throw new InputError('the form has no field "call": name the script there');
  const uploads = new Map(sent.map((upload) => [placeOf(upload), upload]));
  if (uploads.size < sent.length) throw new InputError('two uploads have the same name: rename one');

  const all = [...fields, ...[...uploads].map(([place, { field }]) => [field, place])].filter(([field]) =>
    field.startsWith('-'),
  );
  const wrong = all.find(([field]) => (!POSITIONAL.test(field) && !NAMED.test(field)) || field === '-Oauth-token');
  if (wrong)
    throw new InputError(
      `"${wrong[0]}" cannot be an argument: use -p0, -p1 and so on, or -O and a name other than auth-token`,
    );
  const placeIn = (field: string): number => Number(POSITIONAL.exec(field)?.[1]);
  const named = all.filter(([field]) => NAMED.test(field)).map(([field, value]) => `--${field.slice(2)}=${value}`);
  const positional = all.filter(([field]) => POSITIONAL.test(field)).sort(([a], [b]) => placeIn(a) - placeIn(b));
  const given = [...named, ...positional.map(([, value]) => value)];
  // A script would take it for an option, and the last --auth-token usually wins.
  if (positional.some(([, value]) => /^--?\p{L}/u.test(value)))
    throw new InputError('a positional argument looks like an option: send it as -ONAME');
  if (given.some((value) => value.includes('\0')) || Buffer.byteLength(given.join('')) > MAX_ARGUMENT_BYTES) {
    throw new InputError(`arguments are text of at most ${MAX_ARGUMENT_BYTES} bytes: upload anything else as a file`);
  }
  return { script, arguments: given, uploads };
}
