import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { basename, dirname, extname, join, normalize, relative, resolve } from 'node:path';
import { checked, InputError, messageOf, packagePath, readText, writeAtomically } from '../../../common/index.js';
import { completeConfig } from '../../config.js';
import { listModulePlaces } from '../../sandbox/places.js';
import { Sandbox } from '../../sandbox/sandbox.js';
import { readPipeline, scriptArguments } from './definition.js';
import { doubtsAbout } from './faults.js';
import { ofKind, type Pipeline } from './graph.js';
import { inScriptProcess } from './script/process.js';

/** The project that comes with the package. Any pipeline may use its scripts, as `shipped:NAME`. */
export const SHIPPED = 'shipped';
const SHIPPED_FOLDER = packagePath('pipelines');
/** Where release 0.1.0 kept a project's manifest, in the project's own folder. */
const OLD_MANIFEST = '.tafelbild.json';
const SCRIPT_ENDINGS = ['.ts', '.mts', '.js', '.mjs', '.cjs'];
/** For loading a project's scripts without running them. */
const LOAD_SECONDS = 120;

export interface CheckedPipeline extends Pipeline {
  /** The Python scripts that keep it from running. */
  python: string[];
  notes: string[];
}

export interface Template extends CheckedPipeline {
  /** `project.file`, as in LOST. */
  name: string;
  project: string;
}

const stemOf = (file: string): string => basename(file, extname(file));
const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

export const scriptFile = (folder: string, path: string): string =>
  path.startsWith(`${SHIPPED}:`) ? join(SHIPPED_FOLDER, basename(path.slice(SHIPPED.length + 1))) : join(folder, path);

/** Reads a pipeline and looks for its scripts, without running any. A port beside a Python script stands in for it. */
export function checkPipeline(file: string): CheckedPipeline {
  const pipeline = readPipeline(file);
  const exists = (path: string): boolean => isFile(scriptFile(dirname(file), path));
  const [python, notes] = [new Set<string>(), new Set(doubtsAbout(pipeline.elements))];
  for (const script of ofKind(pipeline.elements, 'script')) {
    const path = normalize(script.path.replaceAll('\\', '/'));
    const refuse = (cause: string) => new InputError(`${file}  element ${script.number} runs ${path}, ${cause}`);
    if (/^(\/|\.\.\/)/.test(path)) throw refuse('which is outside the project: move it beside the pipeline');
    script.path = path;
    if (/\.py$/i.test(path)) {
      const ports = SCRIPT_ENDINGS.map((ending) => path.replace(/\.py$/i, ending));
      script.path = ports.find(exists) ?? path;
      const way = script.path === path ? `write ${ports[0]} beside it` : `${script.path} runs in its place`;
      notes.add(`${path} is a Python script and does not run: ${way}`);
      if (script.path === path) python.add(path);
    } else if (!SCRIPT_ENDINGS.includes(extname(path))) {
      throw refuse(`which is neither TypeScript nor JavaScript: use one of ${SCRIPT_ENDINGS.join(', ')}`);
    } else if (!exists(path)) throw refuse('which does not exist: check the path');
  }
  return { ...pipeline, python: [...python], notes: [...notes] };
}

/** Gives each script element the ARGUMENTS that its script declares, under those that the pipeline sets. */
async function addDeclaredArguments(pipelines: CheckedPipeline[], folder: string, sandbox: Sandbox): Promise<void> {
  const scripts = pipelines.flatMap(({ elements, python }) =>
    ofKind(elements, 'script').filter(({ path }) => !python.includes(path)),
  );
  if (scripts.length === 0) return;
  const describe = scripts.map(({ path }) => resolve(scriptFile(folder, path)));
  const grant = { read: [folder, ...describe, ...listModulePlaces(folder)], write: [] };
  const options = { sandbox, grant, timeoutSeconds: LOAD_SECONDS };
  const declared = await inScriptProcess<unknown[]>({ describe }, options).catch((error) => {
    throw new InputError(`The scripts of ${folder} cannot be used: ${messageOf(error)}`);
  });
  scripts.forEach((script, index) => {
    const all = checked(declared[index], `${describe[index]}  ARGUMENTS`, scriptArguments);
    for (const [name, { value, help }] of Object.entries(script.arguments)) {
      all[name] = { value, help: help || (all[name]?.help ?? '') };
    }
    script.arguments = all;
  });
}

async function loadTemplates(files: string[], project: string, sandbox: Sandbox): Promise<Template[]> {
  const templates = files.map((file) => ({ ...checkPipeline(file), name: `${project}.${stemOf(file)}`, project }));
  await addDeclaredArguments(templates, dirname(files[0]), sandbox);
  return templates;
}

/** A project may hold other JSON too, such as a model's settings. */
function pipelineFilesIn(folder: string): string[] {
  const files = readdirSync(folder)
    .filter((name) => /^[^.].*\.json$/i.test(name))
    .map((name) => join(folder, name))
    .filter((file) => isFile(file) && statSync(file).size < 2 ** 22 && /"(peN|peOut)"/.test(readText(file)));
  if (files.length === 0) throw new InputError(`${folder} holds no pipeline: name the folder with its .json file`);
  return files.sort();
}

/** Folders of pipelines and their scripts: the shipped one, and copies of those that were imported. */
export class Projects {
  private readonly root: string;
  private shipped?: Promise<Template[]>;

  constructor(
    dataFolder: string,
    private readonly sandbox = new Sandbox({ data: dataFolder, config: completeConfig() }),
  ) {
    this.root = resolve(dataFolder, 'pipelines', 'projects');
    for (const project of this.listFolders()) {
      const [old, manifest] = [join(this.root, project, OLD_MANIFEST), this.manifestOf(project)];
      if (!isFile(old) || existsSync(manifest)) continue;
      mkdirSync(dirname(manifest), { recursive: true });
      renameSync(old, manifest);
    }
  }

  folderOf(project: string): string {
    return project === SHIPPED ? SHIPPED_FOLDER : join(this.root, project);
  }

  async templates(): Promise<Template[]> {
    this.shipped ??= loadTemplates(pipelineFilesIn(SHIPPED_FOLDER), SHIPPED, this.sandbox).catch((error) => {
      this.shipped = undefined;
      throw error;
    });
    return [...(await this.shipped), ...this.imported()];
  }

  /** The shipped ones come last, since their scripts have to be loaded first. */
  async template(name: string): Promise<Template | undefined> {
    const isNamed = (template: Template): boolean => template.name === name;
    return this.imported().find(isNamed) ?? (await this.templates()).find(isNamed);
  }

  /** Copies in a project's folder, or one pipeline with its scripts. Importing again updates, also for open runs. */
  async import(source: string, name?: string): Promise<Template[]> {
    if (!existsSync(source)) throw new InputError(`${source} does not exist: check the path`);
    const isWhole = !isFile(source);
    const project = name ?? (isWhole ? basename(resolve(source)) : stemOf(source));
    if (project === SHIPPED || !/^[^./\\\p{Cc}][^/\\\p{Cc}]{0,63}$/u.test(project)) {
      throw new InputError(`${JSON.stringify(project)} cannot name a project: choose another with --name`);
    }
    const target = this.folderOf(project);
    if (!relative(source, target).startsWith('..')) {
      throw new InputError(`${source} holds the collector's data: give the project a folder of its own`);
    }
    const templates = await loadTemplates(isWhole ? pipelineFilesIn(source) : [source], project, this.sandbox);
    const folder = isWhole ? source : dirname(source);
    const scripts = ofKind(templates[0].elements, 'script').map(({ path }) => path);
    const names = isWhole
      ? readdirSync(source).filter((name) => !name.startsWith('.'))
      : [basename(source), ...scripts];
    for (const name of names.filter((name) => existsSync(join(folder, name)))) {
      await cp(join(folder, name), join(target, name), { recursive: true, dereference: true });
    }
    await writeAtomically(this.manifestOf(project), JSON.stringify({ format: 1, templates }));
    return templates;
  }

  /** It decides which folders a script is given, so it lies outside those that a script may write to. */
  private manifestOf(project: string): string {
    return resolve(this.root, '..', 'manifests', `${project}.json`);
  }

  private listFolders(): string[] {
    const entries = existsSync(this.root) ? readdirSync(this.root, { withFileTypes: true }) : [];
    return entries.filter((entry) => !entry.isFile()).map(({ name }) => name);
  }

  private imported(): Template[] {
    return this.listFolders()
      .map((project) => this.manifestOf(project))
      .filter(isFile)
      .flatMap((file) => JSON.parse(readFileSync(file, 'utf8')).templates);
  }
}
