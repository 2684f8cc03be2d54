// Runs every kernel and the detector on the pictures that it is given, and prints what came out. It is plain JavaScript
// on the built package, since the emulated Node has no TypeScript loader.
import { createHash } from 'node:crypto';
import { boxBlur, crop, decodePicture, encodeJpeg, mapBy, remap, resize, toGrey } from '../../dist/capture/index.js';
import { cropJpeg } from '../../dist/capture/jpeg/crop.js';
import { blankLayer, countUnknown, findPeaks, readInk } from '../../dist/inference/boards/layer.js';
import { countChanges } from '../../dist/inference/image/change.js';
import { Grid } from '../../dist/inference/image/grid.js';
import { findKeypoints, registerKeypoints } from '../../dist/inference/image/keypoints.js';
import { blend } from '../../dist/inference/image/plate.js';
import { openDetector } from '../../dist/inference/models/detector/detector.js';
import { edgesOf } from '../../dist/inference/room/survey/edges.js';
import { SlideTracker } from '../../dist/inference/slides/slide-tracker.js';

const hashOf = (...arrays) =>
  arrays
    .reduce((hash, array) => hash.update(array), createHash('sha256'))
    .digest('hex')
    .slice(0, 12);

const pictures = await Promise.all(process.argv.slice(2).map((file) => decodePicture(file)));
const size = { width: 512, height: 256 };
const views = pictures.map((picture) => resize(picture, size));
const [view, other] = views;
const [pen, chalk] = [blankLayer(size), blankLayer(size)];
readInk(view, undefined, pen);
readInk(other, 300, chalk);
const bent = mapBy(([x, y]) => [x + (x * x) / 80, 3 * y + x / 8], { size: { width: 160, height: 70 }, source: size });
const cut = cropJpeg(await encodeJpeg(view), { left: 100, top: 50, width: 200, height: 100 });

const kernels = {
  'cutting a JPEG': hashOf(cut.bytes, cut.levels),
  dewarp: hashOf(remap({ picture: view, region: { left: 0, top: 0, ...size }, halvings: 0 }, bent).data),
  'resize, grey and blur': hashOf(view.data, toGrey(view).data, boxBlur(view, 5).data),
  ink: hashOf(pen.ink.data, pen.strokes.data, chalk.ink.data, chalk.strokes.data),
  cells: hashOf(findPeaks(pen.strokes), countUnknown(pen.strokes, chalk.strokes, 20)),
  difference: hashOf(countChanges(toGrey(view), toGrey(other), { levels: 20 })),
};
const keypoints = findKeypoints(view);
kernels.keypoints = hashOf(keypoints.bits, JSON.stringify(registerKeypoints(keypoints, keypoints).inliers));
kernels.edges = hashOf(edgesOf(view).across, edgesOf(view).slope);
const shares = Float32Array.from(findPeaks(chalk.strokes), (peak) => peak / 255);
for (const part of ['ink', 'strokes']) blend(pen[part], chalk[part], { grid: new Grid(size), shares });
kernels.blending = hashOf(pen.ink.data, pen.strokes.data);

const slides = new SlideTracker();
const drafts = [0, 1, 2, 3, 4, 5].flatMap((step) => {
  const slide = crop(pictures[1], { left: 420 + (step % 2), top: 80, width: 370, height: 400 });
  return slides.update({
    still: `${step}`,
    seconds: 2 * step,
    surfaces: [{ name: 'screen', kind: 'screen', view: slide, people: [] }],
  }).drafts;
});
const { page } = [...drafts, ...slides.finish()].find((draft) => draft.page);
kernels['registering, merging and lifting a slide'] = hashOf(page.data);

const detector = await openDetector();
const people = [];
for (const picture of pictures) people.push(await detector.people(picture));
await detector.close();
console.log(JSON.stringify({ arch: process.arch, kernels, people }));
