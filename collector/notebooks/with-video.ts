import { relative, resolve, sep } from 'node:path';
import { ENGLISH } from '../languages/language.js';
import { kindOf } from './captions.js';
import { findHeading, type NotebookScene } from './notebook.js';

/** One file of a lecture's video. All seconds are the lecture's. */
export interface VideoPart {
  path: string;
  from: number;
  cues: readonly { from: number; to: number; text: string }[];
}

interface Showing {
  scene: NotebookScene;
  number: number;
  from: number;
  to: number;
}

const listShowings = (scenes: readonly NotebookScene[]): Showing[] =>
  scenes
    .flatMap((scene, index) => scene.spans.map(([from, to]) => ({ scene, number: index + 1, from, to })))
    .sort((a, b) => a.from - b.from);

/** Gives each scene a link to its moment, and what was said while it was the latest thing on show. */
export function withVideo(scenes: readonly NotebookScene[], parts: readonly VideoPart[], out: string): NotebookScene[] {
  const [showings, said] = [listShowings(scenes), new Map<NotebookScene, string[]>(scenes.map((scene) => [scene, []]))];
  for (const { from, to, text } of parts.flatMap(({ cues }) => cues)) {
    const middle = (from + to) / 2;
    const begun = showings.filter((showing) => showing.from <= middle);
    const showing = begun.findLast((each) => each.to >= middle) ?? begun.at(-1) ?? showings[0];
    said.get(showing?.scene)?.push(text);
  }
  return scenes.map((scene) => {
    const part = parts.findLast(({ from }) => from <= scene.from);
    const address = part && relative(resolve(out), resolve(part.path)).split(sep).map(encodeURIComponent).join('/');
    const video = part && `${address}#t=${Number((scene.from - part.from).toFixed(3))}`;
    return { ...scene, video, said: said.get(scene)?.join(' ') || undefined };
  });
}

const toTimestamp = (seconds: number): string =>
  `${String(Math.floor(seconds / 3600)).padStart(2, '0')}${new Date(Math.round(1000 * seconds)).toISOString().slice(13, 23)}`;

/** The cues of a WebVTT file: one chapter for each showing. Players want them without gaps or overlaps. */
export function listChapters(scenes: readonly NotebookScene[]): string[] {
  const showings = listShowings(scenes).filter(({ from }, i, all) => from !== all[i + 1]?.from);
  const end = Math.max(...scenes.map(({ to }) => to));
  return showings.map(({ scene, number, from }, i) => {
    const title = (findHeading(scene.lines) || `${kindOf(ENGLISH, scene)} ${number}`).replace(/\s+/g, ' ');
    const text = title.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
    const to = showings[i + 1]?.from ?? Math.max(end, from + 1);
    return `${i + 1}\n${toTimestamp(from)} --> ${toTimestamp(to)}\n${text}`;
  });
}
