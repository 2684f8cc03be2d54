import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { demoLecture, writeStills } from '../cli/demo/index.js';
import { runRecording } from '../cli/run-recording.js';
import { packagePath } from '../common/index.js';
import { writeCollage } from './collage.js';

// `npm run docs:demo` makes the README's picture of a hall: one still of the demo lecture, and the pages that came out.

const FILE = packagePath('docs/demo.jpg');
/** Of the still's height. The rest of a 360 still is ceiling and floor. */
const BAND = { top: 0.25, height: 0.5 };

const scratch = await mkdtemp(join(tmpdir(), 'tafelbild-'));
try {
  const [source, out] = [join(scratch, 'stills'), join(scratch, 'notebook')];
  const lecture = demoLecture();
  const stills = await writeStills(source, lecture);
  await runRecording({ source, out });
  const index = await readFile(join(out, 'notebook.json'), 'utf8');
  const { scenes } = JSON.parse(index) as { scenes: { kind: string; image: string }[] };
  const pagesOf = (kind: string) => scenes.filter((scene) => scene.kind === kind).map(({ image }) => join(out, image));

  const lengths = lecture.moments.map(({ writing }) => writing.length);
  const { width, height } = lecture.camera;
  const band = await sharp(stills[lengths.indexOf(Math.max(...lengths)) + 2])
    .extract({ left: 0, width, top: BAND.top * height, height: BAND.height * height })
    .toBuffer();
  await writeCollage(FILE, [
    { title: `In: ${stills.length} stills from a 360 camera`, pictures: [band] },
    { title: `Out: ${scenes.length} pages`, pictures: pagesOf('board') },
    { pictures: pagesOf('slide') },
  ]);
} finally {
  await rm(scratch, { recursive: true, force: true });
}
