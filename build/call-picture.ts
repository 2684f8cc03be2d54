import { mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { listener, print, slide } from '../cli/demo/index.js';
import { runRecording } from '../cli/run-recording.js';
import { packagePath, seededRandom } from '../common/index.js';
import { writeCollage } from './collage.js';

// `npm run docs:demo` makes the README's picture of a call: some frames of a drawn one, and the pages that came out.

const SLIDES = [
  slide('Shortest paths', ['A graph with weights', 'No weight is below zero', 'One source, all targets']),
  slide('The greedy step', ['Take the nearest open node', 'Relax each of its edges', 'Close it for good']),
  slide('What it costs', ['Each node is closed once', 'Each edge is relaxed once', 'A heap finds the nearest']),
];
const SAID = [
  'so let us start with this',
  'you have seen it before',
  'now look at the next one',
  'and that is all it takes',
];
const WALLS = ['#8fa3b0', '#b8a58c', '#93a88f', '#a99bb0'];
/** The slide in each still, or nothing while only faces show. */
const SCRIPT = [0, 0, 0, 0, 1, 1, 1, 1, undefined, undefined, undefined, 2, 2, 2, 2];
const SHOWN = [1, 9, 12];

const place = (x: number, y: number, scale: number, svg: string): string =>
  `<g transform="translate(${x} ${y}) scale(${scale})">${svg}</g>`;

function drawFace(who: number, still: number): string {
  const body = place(64 + 5 * Math.sin(2 * still + who), 74, 1, listener(seededRandom(3 + who)));
  return `<svg width="128" height="72"><path d="M0 0H128V72H0Z" fill="${WALLS[who]}"/>${body}</svg>`;
}

function drawCall(still: number): string {
  const shared = SCRIPT[still];
  if (shared === undefined)
    return WALLS.map((_, who) => place(26 + 460 * (who % 2), 12 + 262 * (who >> 1), 3.5, drawFace(who, still))).join(
      '',
    );
  const faces = WALLS.map((_, who) => place(776, 61 + 106 * who, 1.36, drawFace(who, still)));
  const caption = `<path d="M190 420H580V462H190Z" fill="#111"/>${print(SAID[still % SAID.length], 210, 449, 16, '#fff')}`;
  return place(14, 60, 3.6, SLIDES[shared]) + faces.join('') + caption;
}

const scratch = await mkdtemp(join(tmpdir(), 'tafelbild-'));
try {
  const [source, out] = [join(scratch, 'stills'), join(scratch, 'notebook')];
  await mkdir(source);
  const stills = SCRIPT.map((_, still) => join(source, `t${2 * still}.png`));
  for (const [still, file] of stills.entries()) {
    const svg = `<svg width="960" height="540"><path d="M0 0H960V540H0Z" fill="#202124"/>${drawCall(still)}</svg>`;
    await sharp(Buffer.from(svg)).toFile(file);
  }
  await runRecording({ source, out });
  const pages = (await readdir(join(out, 'pages'))).sort().map((name) => join(out, 'pages', name));
  await writeCollage(packagePath('docs/call.jpg'), [
    { title: 'In: a call with faces and captions', pictures: SHOWN.map((still) => stills[still]) },
    { title: `Out: ${pages.length} pages`, pictures: pages },
  ]);
} finally {
  await rm(scratch, { recursive: true, force: true });
}
