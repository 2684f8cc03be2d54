import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadLabels } from '../../../../inference/index.js';
import { lacks, shared } from '../../../support/needs.js';
import { scratch } from '../../../support/scratch.js';

const { boxesOf, readLabels, writeLabels } = await loadLabels();
const sample = (path: string) => shared('data/formats', path);
const size = { width: 640, height: 480 };
const edgesIn = (set) => set.pictures.flatMap(boxesOf).flatMap(({ box }) => Object.values(box));

describe.skipIf(lacks('shared'))('real label files', () => {
  test.each([
    ['coco-labelme', 3, 12],
    ['coco-padilla/instances_default.json', 100, 273],
    ['coco-padilla/toy_example_coco.JSON', 10, 12],
    ['imglab-dlib/training.xml', 4, 18],
    ['imglab-dlib/testing.xml', 5, 25],
    ['imglab-dlib/training_with_face_landmarks.xml', 4, 18],
    ['lost-ds/lost_coco_annos.parquet', 6, 14],
    ['lost-ds/lost_shape_annos.parquet', 1, 9],
    ['voc-cards', 1, 4],
    ['voc-raccoon/raccoon-12.xml', 1, 2],
    ['yolo-mark', 2, 11],
    ['../coco-person', 88, 350],
  ])('%s loads, and keeps its boxes through every format', async (path, pictures, annotations) => {
    const set = await readLabels(sample(path), { size });
    expect(set.pictures).toHaveLength(pictures);
    expect(set.pictures.flatMap((picture) => picture.annotations)).toHaveLength(annotations);
    set.pictures.sort((a, b) => a.file.localeCompare(b.file, 'en', { numeric: true }));

    for (const format of ['imglab', 'voc', 'coco', 'yolo', 'lost-csv', 'lost-parquet'] as const) {
      const again = await readLabels((await writeLabels(set, { format, out: `${scratch()}/` })).path);
      expect(again.format).toBe(format);
      const digits = format === 'imglab' ? -0.31 : 1;
      expect(edgesIn(again), format).toEqual(edgesIn(set).map((edge) => expect.closeTo(edge, digits)));
    }
  });

  test('YOLO and VOC labels of the same picture give the same boxes', async () => {
    const sorted = async (file: string) =>
      boxesOf((await readLabels(sample(`yolo-padilla/${file}`))).pictures[0])
        .map(({ label, box }) => [label, ...Object.values(box).map(Math.round)].join())
        .sort();
    expect(await sorted('2007_000032.txt')).toEqual(await sorted('2007_000032.xml'));
  });

  test('dlib keeps its landmarks, and VOC says that it cannot', async () => {
    const set = await readLabels(sample('imglab-dlib/training_with_face_landmarks.xml'));
    const { path } = await writeLabels(set, { format: 'imglab', out: join(scratch(), 'a.xml') });
    expect((await readLabels(path)).pictures).toEqual(set.pictures);
    const { losses } = await writeLabels(set, { format: 'voc', out: scratch() });
    expect(losses).toEqual([`landmarks left out: ${18 * 68}`, 'shapes without a label named "object": 18']);
  });

  test.each([
    ['dummy_label_tree.csv', 11, { name: 'beech', parent: 'trees', color: '#9cb067' }],
    ['pascal_voc2012.csv', 20, { name: 'Bicycle', description: 'Includes tricycles, unicycles', externalId: '2' }],
  ])('the label tree %s loads and is written back whole', async (file, count, leaf) => {
    const set = await readLabels(sample(`lost/${file}`));
    expect(set.tree).toHaveLength(count);
    expect(set.tree).toContainEqual(expect.objectContaining(leaf));
    const { path } = await writeLabels(set, { format: 'lost-tree', out: join(scratch(), 'tree.csv') });
    expect(await readLabels(path)).toEqual(set);
  });
});
