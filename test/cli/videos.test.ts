import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { encodeJpeg } from '../../capture/index.js';
import { tafelbild } from '../support/command.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pages.js';
import { scratch } from '../support/scratch.js';
import { block, type Drawing, drawn, HEIGHT, person, slide, text, WIDTH } from '../support/slides.js';

const titled = (title: string, number: number): Drawing[] => [
  slide(number),
  block('#fff', 0, 0, WIDTH, 60),
  text(title, 40, 50, { size: 30 }),
];

/** Each picture is up for 8 s. Several lists make several streams. */
function video(file: string, ...streams: Drawing[][][]) {
  const inputs = streams.flatMap((pictures) => {
    const raw = join(scratch(), 'frames');
    writeFileSync(raw, Buffer.concat(pictures.flatMap((drawings) => Array(8).fill(drawn(...drawings).data))));
    return [...`-f rawvideo -pix_fmt rgb24 -s ${WIDTH}x${HEIGHT} -r 1 -i`.split(' '), raw];
  });
  const maps = streams.flatMap((_, i) => ['-map', String(i)]);
  execFileSync('ffmpeg', ['-v', 'error', ...inputs, ...maps, '-pix_fmt', 'yuv420p', '-preset', 'ultrafast', file]);
  return file;
}

const notebookIn = (out: string) => JSON.parse(readFileSync(join(out, 'notebook.json'), 'utf8'));

describe.skipIf(lacks('ffmpeg', 'pdftotext'))('run', () => {
  test('takes a lecture in two files as one, with links, subtitles and chapters', async () => {
    const folder = scratch();
    const [out, chapters] = [join(folder, 'notebook'), join(folder, 'chapters.vtt')];
    const [cuts, flows, trees] = [titled('Minimum cuts', 1), titled('Network flows', 2), titled('Spanning trees', 3)];
    const parts = [video(join(folder, 'part #1.mp4'), [cuts, flows]), video(join(folder, 'b.mp4'), [flows, trees])];
    const long = `${'and so on '.repeat(400)}finally`;
    writeFileSync(join(folder, 'part #1.srt'), '1\n00:00:01,000 --> 00:00:03,000\nA cut <script> splits\n');
    writeFileSync(join(folder, 'b.vtt'), `WEBVTT\n\n00:10.000 --> 00:12.000\n${long}\n`);

    expect(await tafelbild(['run', ...parts, '--out', out, '--chapters', chapters])).toMatchObject({
      code: 0,
      stderr: '',
    });
    expect(notebookIn(out).scenes).toMatchObject([
      { from: 0, video: '../part%20%231.mp4#t=0', said: 'A cut <script> splits' },
      { from: 8, video: '../part%20%231.mp4#t=8' },
      { from: 24, video: '../b.mp4#t=8', said: long },
    ]);
    const page = readFileSync(join(out, 'index.html'), 'utf8');
    expect(page).toContain('href="../b.mp4#t=8"');
    expect(page).not.toContain('<script>');
    expect(JSON.stringify(readPdf(readFileSync(join(out, 'notebook.pdf'))))).toMatch(/A cut <script> splits.*finally/);
    expect(readFileSync(chapters, 'utf8')).toMatch(
      /^WEBVTT.*\n\n1\n00:00:00.000 --> 00:00:08.000\nMinimum cuts\n\n2\n00:00:08.000 --> 00:00:24.000\nNetwork flows\n\n3\n.*\nSpanning trees\n$/,
    );
    expect(await tafelbild(['run', parts[0], '--out', out, '--chapters', join(folder, 'b.vtt')])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('b.vtt exists'),
    });
  });

  test('reads the stream that has the slides, and says so', async () => {
    const [out, speaker] = [join(scratch(), 'notebook'), [200, 260].map((x) => [block('#9a8'), person(x)])];
    const file = video(join(scratch(), 'two.mp4'), speaker, [[slide(1)], [slide(2)]]);
    expect((await tafelbild(['run', file, '--out', out])).stderr).toMatch(/Video stream 1 was read.*--stream 0/);
    expect(notebookIn(out)).toMatchObject({ scenes: [{ from: 0 }, { from: 8 }], warnings: [{ code: 'stream' }] });
    await tafelbild(['run', file, '--out', out, '--stream', '0']);
    expect(notebookIn(out).scenes).toEqual([]);
    expect(await tafelbild(['run', file, '--out', out, '--stream', '2'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('has no video stream 2: use 0 or 1'),
    });
  });
});

test('run names --interval when stills without times are each another slide', async () => {
  const [stills, out] = [scratch(), join(scratch(), 'notebook')];
  for (const number of [1, 2, 3, 4, 5])
    writeFileSync(join(stills, `${number}.jpg`), await encodeJpeg(drawn(slide(number))));
  await tafelbild(['run', stills, '--out', out]);
  expect(notebookIn(out).warnings).toContainEqual({
    code: 'no-times',
    message: expect.stringContaining('--interval 20'),
  });
  await tafelbild(['run', stills, '--out', out, '--interval', '20']);
  expect(notebookIn(out).scenes).toHaveLength(5);
});
