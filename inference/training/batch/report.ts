import { readFileSync } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import { decodePicture, encodeJpeg, resize } from '../../../capture/index.js';
import { html, loadSheets, type Markup, writeAtomically } from '../../../common/index.js';
import type { BatchConfig } from './config.js';
import type { ModelChoice } from './sheets.js';
import { STATES } from './states.js';
import { groupByRule, type LectureStatus } from './status.js';

const { readSheet } = await loadSheets();

/** Enough to see whether the projects and the crop fit. */
const SAMPLES = 6;
const SAMPLE_HEIGHT = 180;
const WHAT = { prepare: 'Prepared pictures', crop: 'Crops', states: 'Board states', notebook: 'Notebook' };

const STYLE = html`<style>
  :root { color-scheme: light dark; --empty: #8884; --partial: #7cc6a9; --full: #2c6e58 }
  body { max-width: 60rem; margin: 2.5rem auto; padding: 0 1rem; font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
  h1, h2 { margin-bottom: 0 } h2 { margin-top: 2.5rem } p { margin: 0.4rem 0 } .faint, thead { opacity: 0.7 }
  table { width: 100%; margin: 0.75rem 0; border-collapse: collapse; table-layout: fixed } thead th { font-weight: 400 }
  th, td { padding: 0.35rem 1rem 0.35rem 0; border-bottom: 1px solid #8884; text-align: left }
  .fault { padding: 0.5rem 0.8rem; border-radius: 6px; background: #d0402822 }
  .samples { display: grid; grid-template-columns: repeat(${SAMPLES}, 1fr); gap: 0.4rem; margin: 0.75rem 0 } img { width: 100% }
  .strip { display: flex; height: 1.25rem } i { display: inline-block; width: 0.7em; height: 0.7em } .strip i { height: auto; width: 0 }
  .empty { background: var(--empty) } .partial { background: var(--partial) } .full { background: var(--full) }
</style>`;

async function renderSamples(files: string[]): Promise<Markup> {
  const count = Math.min(SAMPLES, files.length);
  const images: Markup[] = [];
  for (let index = 0; index < count; index++) {
    const file = files[Math.floor(((index + 0.5) * files.length) / count)];
    const picture = await decodePicture(file);
    const width = Math.ceil((picture.width * SAMPLE_HEIGHT) / picture.height);
    const jpeg = await encodeJpeg(resize(picture, { width, height: SAMPLE_HEIGHT }), 70);
    images.push(html`<img alt="${basename(file)}" src="data:image/jpeg;base64,${jpeg.toString('base64')}">`);
  }
  return html`<div class="samples">${images}</div>`;
}

/** The board's state from the first still to the last. */
function renderStates(file: string): Markup {
  const states = readSheet(file, ['class_label'], { maxMegabytes: 64 }).map(({ cells }) => cells.class_label ?? '');
  const starts = [...states.keys()].filter((index) => states[index] !== states[index - 1]);
  const spans = starts.map(
    (start, index) =>
      html`<i class="${states[start]}" style="flex:${(starts[index + 1] ?? states.length) - start}"></i>`,
  );
  const legend = STATES.map(
    (state) => html`<i class="${state}"></i> ${states.filter((it) => it === state).length} ${state} &nbsp; `,
  );
  return html`<div class="strip">${spans}</div><p class="faint">${legend}</p>`;
}

async function renderLecture(lecture: LectureStatus, folder: string): Promise<Markup> {
  const stages = groupByRule(lecture);
  const doneOf = (rule: string) => stages.find((stage) => stage.rule === rule)?.done.map(({ output }) => output);
  const link = (file: string, text: string): Markup =>
    html`<a href="./${relative(folder, file).split('/').map(encodeURIComponent).join('/')}">${text}</a>`;
  const rows = stages.map(({ rule, count, done, seconds }) => {
    const output = done.at(0)?.output;
    let result: Markup | string = '';
    if (output && rule === 'notebook') {
      const { length } = JSON.parse(readFileSync(output, 'utf8')).scenes;
      result = link(output.replace(/notebook\.json$/, 'index.html'), `${length} ${length === 1 ? 'page' : 'pages'}`);
    } else if (output) result = count > 1 ? link(dirname(output), 'folder') : link(output, basename(output));
    return html`<tr><th>${WHAT[rule]}<td>${done.length} of ${count}<td>${seconds.toFixed(1)} s<td>${result}`;
  });
  return html`<h2>${lecture.name}</h2><p class="faint">${lecture.folder}</p>
${lecture.faults.map((fault) => html`<p class="fault">${fault}</p>`)}
${rows.length > 0 ? html`<table><thead><tr><th>Step<th>Up to date<th>Took<th>Result<tbody>${rows}</table>` : ''}
${await renderSamples(doneOf('crop') ?? doneOf('prepare') ?? [])}${doneOf('states')?.map(renderStates) ?? ''}
${lecture.skipped.map((line) => html`<p class="faint">Skipped: ${line}</p>`)}`;
}

/** One file that needs nothing else to be shown. */
export async function writeReport(file: string, lectures: LectureStatus[], config: BatchConfig, model: ModelChoice) {
  const sections: Markup[] = [];
  for (const lecture of lectures) sections.push(await renderLecture(lecture, dirname(file)));
  const page = html`<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><title>Batch report</title>${STYLE}
<h1>Batch report</h1>
<p class="faint">${config.file}, ${new Date().toISOString().slice(0, 16).replace('T', ' ')} UTC.
Board states by ${model.file ? model.name : 'the untrained rule'}.</p>${sections}`;
  await writeAtomically(file, page.markup);
}
