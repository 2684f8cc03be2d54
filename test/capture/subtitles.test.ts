import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHAPTERS_HEADER, readSubtitles } from '../../capture/index.js';
import { scratch } from '../support/scratch.js';

function cuesOf(video: string, files: Record<string, string | Buffer>) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return readSubtitles(join(folder, video))?.cues;
}

const CUES = [
  { from: 1.5, to: 4, text: 'Grüße: a <b & c' },
  { from: 3604, to: 3606, text: '42' },
];
const SUBRIP = '1\n00:00:01,500 --> 00:00:04,000\n<i>Grüße:</i>\na <b & c\n\n2\n01:00:04,000 --> 01:00:06,000\n42\n';
const TEAMS = `WEBVTT

NOTE made by a recorder

3f2a-9c/12-0
00:01.500 --> 00:04.000 align:start
<v\u00a0Speaker 1>Gr&#252;ße: a &lt;b &amp; c</v>

NOTE a pause

3f2a-9c/13-0
01:00:04.000 --> 01:00:06.000
42
`;

test.each([
  ['SubRip in Latin-1', 'talk.mp4', 'talk.SRT', Buffer.from(SUBRIP, 'latin1')],
  [
    'SubRip in UTF-16 with CRLF',
    'talk.mp4',
    'talk.de.srt',
    Buffer.from(`\ufeff${SUBRIP.replaceAll('\n', '\r\n')}`, 'utf16le'),
  ],
  ['SubRip with stray empty lines', 'talk.mp4', 'talk.srt', SUBRIP.replaceAll('\n', '\n\n')],
  ["Teams's WebVTT", 'talk.mp4', 'talk.vtt', TEAMS],
  ["Zoom's names", 'GMT1_Recording_1920x1080.mp4', 'GMT1_Recording.transcript.vtt', TEAMS],
])('reads %s beside a video', (_, video, name, content) => {
  expect(cuesOf(video, { [name]: content })).toEqual(CUES);
});

test("takes neither another video's subtitles nor its own chapters", () => {
  expect(
    cuesOf('talk.mp4', { 'talk 2.vtt': TEAMS, 'talk.vtt': TEAMS.replace('WEBVTT', CHAPTERS_HEADER) }),
  ).toBeUndefined();
});

test('keeps a line of rolling captions once', () => {
  const rolling =
    'WEBVTT\n\n00:01.0 --> 00:02.0\none\n\n00:02.0 --> 00:03.0\none\ntwo\n\n00:03.0 --> 00:04.0\ntwo\nthree\n';
  expect(cuesOf('a.mp4', { 'a.vtt': rolling }).map(({ text }) => text)).toEqual(['one', 'two', 'three']);
});

test('names a file that holds no subtitles', () => {
  expect(() => cuesOf('a.mp4', { 'a.vtt': 'just words' })).toThrow(/a.vtt holds no subtitles: save it as WebVTT/);
});
