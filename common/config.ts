import { isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml';
import type { z } from 'zod';
import { InputError, messageOf } from './input-error.js';
import { readYamlText } from './text.js';

const SECRET_KEY = /password|token|secret/i;

/** Hides the password of any URL in the text. */
export function withoutPasswords(text: string): string {
  return text.replace(/(:\/\/[^\s:/]*:)\S*@/g, '$1***@');
}

/** What is copied from a web page has no-break spaces where YAML needs plain ones: before a key, and after it. */
export const withPlainSpaces = (text: string): string =>
  text.replace(/^[ \u00a0-]*(?:[\w-]+:[ \u00a0]*)?/gm, (start) => start.replaceAll('\u00a0', ' '));

/**
 * Checks YAML against a schema and reports all errors at once, each as `file:line  key is "value": fix`.
 * The schema's messages are the fixes, so write them as advice.
 */
export function parseConfig<Schema extends z.ZodType>(text: string, file: string, schema: Schema): z.output<Schema> {
  const lineCounter = new LineCounter();
  const document = parseDocument(withPlainSpaces(text), { lineCounter, prettyErrors: false });
  const place = (offset: number): string => `${file}:${Math.max(1, lineCounter.linePos(offset).line)}`;
  if (document.errors.length > 0) {
    const tab = /^ *\t+ *[^\s#]/m.exec(text);
    if (tab) throw new InputError(`${place(tab.index)}  is indented with a tab: use spaces`);
    const lines = document.errors.map((error) => `${place(error.pos[0])}  ${error.message}: correct the YAML here`);
    throw new InputError(lines.join('\n'));
  }

  const offsetOf = (path: PropertyKey[]): number => {
    if (path.length === 0) return 0;
    const parent = document.getIn(path.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && key.value === path.at(-1))?.key
      : document.getIn(path, true);
    return isNode(node) && node.range ? node.range[0] : offsetOf(path.slice(0, -1));
  };
  const describe = (path: PropertyKey[], fix: string): string => {
    // A single value may stand for a list or a group, and is then what the user has to correct.
    const parent = path.slice(0, -1);
    if (parent.length > 0 && (document.getIn(parent) ?? null) !== null && !isNode(document.getIn(parent))) {
      return describe(parent, fix);
    }
    const key = path.join('.') || 'the file';
    const value = document.getIn(path);
    const shown =
      isNode(value) || (value !== undefined && SECRET_KEY.test(key))
        ? 'wrong'
        : withoutPasswords(JSON.stringify(value) ?? 'missing');
    return `${place(offsetOf(path))}  ${key} is ${shown}: ${fix}`;
  };
  const unknown = (path: PropertyKey[]): string =>
    `${place(offsetOf(path))}  ${path.join('.')} is not a setting: check its spelling and indentation, or remove it`;

  const lineOf = (error: string): number => Number.parseInt(error.slice(file.length + 1), 10);

  let plain: unknown;
  try {
    plain = document.toJS() ?? {};
  } catch (error) {
    throw new InputError(`${file}  ${messageOf(error)}: write the values out instead of using aliases`);
  }
  const result = schema.safeParse(plain);
  if (result.success) return result.data;
  const lines = result.error.issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys.map((key) => unknown([...issue.path, key]))
      : describe(issue.path, issue.message),
  );
  throw new InputError(lines.sort((a, b) => lineOf(a) - lineOf(b)).join('\n'));
}

export function readConfig<Schema extends z.ZodType>(file: string, schema: Schema): z.output<Schema> {
  return parseConfig(readYamlText(file), file, schema);
}
