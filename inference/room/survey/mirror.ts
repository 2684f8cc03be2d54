import { dewarp, mapView, opticsOf, planeOf } from '../../../capture/index.js';
import type { Trace } from '../../explain/trace.js';
import { sum } from '../../image/statistics.js';
import { type Column, LINE_HEIGHT, openTextReader, readBest, type TextReader } from '../../models/text-reader.js';
import type { Finding } from './findings.js';

/** Aspects of a line: a shorter one is a sign or two, and a longer one is squeezed to save time. */
const ASPECTS = { least: 2, most: 9 };
const MOST_LINES = 8;
/** Letters are read better a little wider than they are. */
const STRETCH = 1.2;
/** The reader is this sure of a plain letter, and of few mirrored ones. */
const SURE = 0.9;
/** One way round must have so many more sure letters than the other, and so many times as many. */
const LEAD = { letters: 12, times: 1.8 };

const countSure = (columns: Column[]): number => readBest(columns).filter(({ chance }) => chance > SURE).length;

/** Sure letters on the surface with the most writing: as the still has it, and with left and right swapped. */
async function countLetters(findings: readonly Pick<Finding, 'seen'>[]): Promise<[number, number]> {
  const sightings = findings
    .flatMap(({ seen }) => seen)
    .map(({ look, writing }) => {
      const lines = writing.map(({ quad }) => ({ quad, aspect: planeOf(quad).aspect }));
      return { look, lines: lines.filter(({ aspect }) => aspect > ASPECTS.least).sort((a, b) => b.aspect - a.aspect) };
    });
  const [fullest] = sightings.sort((a, b) => b.lines.length - a.lines.length);
  if (!fullest?.lines.length) return [0, 0];
  const { still, lens } = fullest.look;
  const maps = fullest.lines.slice(0, MOST_LINES).flatMap(({ quad, aspect }) => {
    const size = { width: Math.round(STRETCH * LINE_HEIGHT * Math.min(aspect, ASPECTS.most)), height: LINE_HEIGHT };
    return [false, true].map((mirror) => mapView({ optics: opticsOf(lens, still), quad, size, mirror }));
  });
  // The network is needed once in a lecture, so it is not kept in memory.
  const [reader, counts]: [TextReader, number[]] = [await openTextReader(), []];
  try {
    for (const line of await dewarp(still, maps)) counts.push(countSure(await reader.read(line)));
  } finally {
    await reader.close();
  }
  return [sum(counts.filter((_, i) => i % 2 === 0)), sum(counts.filter((_, i) => i % 2 === 1))];
}

/** Whether the writing reads better mirrored. Undefined while there is too little of it to tell. */
export async function isMirrored(
  findings: readonly Finding[],
  { trace }: { trace?: Trace },
): Promise<boolean | undefined> {
  const [plain, mirrored] = await countLetters(findings);
  trace?.about('survey', 'room').scores({ 'letters read': plain, 'letters read mirrored': mirrored });
  const [fewer, more] = [Math.min(plain, mirrored), Math.max(plain, mirrored)];
  return more >= fewer + LEAD.letters && more >= LEAD.times * fewer ? mirrored > plain : undefined;
}
