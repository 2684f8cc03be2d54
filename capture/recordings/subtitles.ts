import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { InputError, readText } from '../../common/index.js';

/** What was said between two seconds. */
export interface Cue {
  from: number;
  to: number;
  text: string;
}

const TIME = String.raw`((?:\d+:)?\d+:\d+(?:[.,]\d+)?)`;
const TIMING = new RegExp(`^\\s*${TIME}\\s*-->\\s*${TIME}`);
/** Above its times a cue may have a number, or from Teams an id. Empty lines are too often astray to go by. */
const CUE_NAME = /^\s*[\w/-]*\d[\w/-]*\s*$/;
const ENTITIES: Record<string, string> = {
  amp: '&',
  lt: '<',
  gt: '>',
  nbsp: ' ',
  quot: '"',
  apos: "'",
  lrm: '',
  rlm: '',
};
/** The first line of the chapters that `run` writes, which may lie beside the video too. */
export const CHAPTERS_HEADER = 'WEBVTT chapters';

const toSeconds = (time: string): number =>
  time.split(':').reduce((seconds, part) => 60 * seconds + Number(part.replace(',', '.')), 0);

function decodeEntity(whole: string, name: string): string {
  const code = name.startsWith('#') ? Number(`0${name.slice(1)}`) : Number.NaN;
  if (code > 0 && code <= 0x10ffff) return String.fromCodePoint(code);
  return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : whole;
}

/** Only the tags that subtitles have go, since "a <b" may be what was said. */
const withoutMarkup = (text: string): string =>
  text
    .replace(/<\/?(?:[biucv]|font|lang|ruby|rt)(?:[\s.][^<>]*)?>|<[\d:.]+>|\{\\[^{}]*\}/gi, '')
    .replace(/&(#?\w+);/g, decodeEntity)
    .replace(/\s+/g, ' ')
    .trim();

/** WebVTT or SubRip. A line that rolling captions repeat in the next cue is kept once. */
export function parseSubtitles(text: string): Cue[] {
  const cues: { times: number[]; lines: string[] }[] = [];
  const lines = text.split('\n').filter((line) => line.trim());
  for (const [at, line] of lines.entries()) {
    const timing = TIMING.exec(line);
    const isName = TIMING.test(lines[at + 1] ?? '') && CUE_NAME.test(line) && cues.at(-1)?.lines.length !== 0;
    if (timing) cues.push({ times: timing.slice(1).map(toSeconds), lines: [] });
    else if (!isName) cues.at(-1)?.lines.push(line);
  }
  const said = cues.map(({ lines }) => {
    const note = lines.findIndex((line) => /^NOTE(\s|$)/.test(line));
    return lines.slice(0, note < 0 ? undefined : note).map(withoutMarkup);
  });
  return cues.flatMap(({ times: [from, to] }, i) => {
    const [own, before = []] = [said[i], said[i - 1]];
    const isRolling = own.length + before.length > 2 && own[0] === before.at(-1);
    const text = own
      .slice(isRolling ? 1 : 0)
      .join(' ')
      .trim();
    return text ? { from, to, text } : [];
  });
}

/** Zoom names its video `X_Recording_1920x1080.mp4`, and the subtitles `X_Recording.transcript.vtt`. */
function belongsTo(video: string, file: string): boolean {
  const [own, stem] = [parse(video).name.toLowerCase(), parse(file).name.toLowerCase()];
  const stems = [own, own.replace(/(_gallery|_avo|_as)?_\d+x\d+$/, '')];
  return /\.(vtt|srt)$/i.test(file) && stems.some((name) => [stem, stem.replace(/\.[a-z][\w-]*$/, '')].includes(name));
}

/** The subtitles that lie beside a video, if any do. Throws an InputError if they cannot be read. */
export function readSubtitles(video: string): { file: string; cues: Cue[] } | undefined {
  const folder = parse(video).dir || '.';
  const names = readdirSync(folder).filter((name) => belongsTo(video, name));
  for (const file of names.sort((a, b) => a.length - b.length).map((name) => join(folder, name))) {
    const text = readText(file, { maxMegabytes: 16, holdsNames: true });
    if (text.startsWith(CHAPTERS_HEADER)) continue;
    const cues = parseSubtitles(text);
    if (cues.length === 0) throw new InputError(`${file} holds no subtitles: save it as WebVTT or SubRip`);
    return { file, cues };
  }
  return undefined;
}
