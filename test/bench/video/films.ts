import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../../common/index.js';
import { shared } from '../../support/needs.js';
import { stagedRoom } from '../rehearsals.js';

/** Seconds for each slide: five minutes. The eighth is up for 3 s between two key frames. */
export const DURATIONS = [
  11.3, 17.1, 14.6, 21.2, 9.4, 16.4, 20.9, 3, 18.3, 12.9, 22.4, 8.2, 15.7, 19.8, 13.1, 17.6, 10.5, 16.2, 14.9, 16.5,
];

/** A key frame every 5 s, and at no other place. */
const CODEC = '-pix_fmt yuv420p -preset veryfast -crf 23 -g 150 -sc_threshold 0 -f mp4'.split(' ');

const ffmpeg = (...args: string[]) => execFileSync('ffmpeg', ['-v', 'error', '-y', ...args]);

/** Encoding takes minutes, so the file is kept in `.cache/videos`. */
function filmOnce(name: string, args: (folder: string) => string[]): string {
  const folder = packagePath('.cache/videos');
  const file = join(folder, `${name}.mp4`);
  if (existsSync(file)) return file;
  console.error(`Filming ${file}`);
  mkdirSync(folder, { recursive: true });
  ffmpeg(...args(folder), `${file}.part`);
  renameSync(`${file}.part`, file);
  return file;
}

function listInputs(file: string, pictures: [path: string, seconds: number][]): string[] {
  const entries = [...pictures, ...pictures.slice(-1)].map(
    ([path, seconds]) => `file '${path}'\nduration ${seconds}\n`,
  );
  writeFileSync(file, entries.join(''));
  return ['-f', 'concat', '-safe', '0', '-i', file];
}

/** Real slides at 1080p and 30 frames a second, with a speaker who sways in a noisy webcam's window. */
export const filmTalk = (): string =>
  filmOnce('talk', (folder) => {
    const deck = shared('data/decks/da2020-lecture-02.pdf');
    execFileSync('pdftoppm', ['-png', '-scale-to-x', '1920', '-scale-to-y', '1080', deck, join(folder, 'slide')]);
    const slides = DURATIONS.map((seconds, i): [string, number] => [
      join(folder, `slide-${String(i + 1).padStart(2, '0')}.png`),
      seconds,
    ]);
    const graph = [
      '[0]format=yuv420p,fps=30[slides]',
      '[1]scale=-2:520[speaker]',
      'color=0x8a949e:384x216:30[wall]',
      "[wall][speaker]overlay='90+25*sin(t/1.3)+9*sin(3.1*t)':'14+5*sin(1.7*t)',noise=alls=6:allf=t[inset]",
      '[slides][inset]overlay=W-w-24:H-h-24',
    ];
    const inputs = [...listInputs(join(folder, 'slides.txt'), slides), '-i', shared('data/people/a/02.png')];
    return [...inputs, '-filter_complex', graph.join(';'), '-t', '300', ...CODEC];
  });

/** The first minute of a staged room, with new noise in every frame. */
export const filmHall = (): string =>
  filmOnce('hall', (folder) => {
    const stills = join(stagedRoom(826), 'stills');
    const pictures = readdirSync(stills).map((name): [string, number] => [join(stills, name), 2]);
    const filters = 'scale=1920:1080,format=yuv420p,fps=30,noise=alls=5:allf=t';
    return [...listInputs(join(folder, 'stills.txt'), pictures), '-vf', filters, '-t', '60', ...CODEC];
  });

/** The same video several times over, without encoding it again. */
export const repeatFilm = (file: string, times: number): string =>
  filmOnce(`repeated-${times}`, () => ['-stream_loop', String(times - 1), '-i', file, '-c', 'copy', '-f', 'mp4']);
