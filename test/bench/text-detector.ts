import { readFileSync } from 'node:fs';
import { TEXT_PRODUCTS } from '../../build/text-detector/step.js';
import { decodePicture, type Point } from '../../capture/index.js';
import { openTextDetector } from '../../inference/index.js';
import { shared } from '../support/needs.js';
import { need } from './needs.js';
import { printFigures, printTable } from './tables.js';

type Polygon = readonly Point[];

/** By the crossings of a ray to the left. */
const holds = (polygon: Polygon, [x, y]: Point): boolean =>
  polygon.filter(([ax, ay], i) => {
    const [bx, by] = polygon[(i + 1) % polygon.length];
    return ay > y !== by > y && x > ax + ((bx - ax) * (y - ay)) / (by - ay);
  }).length %
    2 ===
  1;

export async function measure(file: string) {
  const boards: Record<string, { board: Polygon; lines: Polygon[] }> = JSON.parse(
    readFileSync(shared('data/boards/boards.json'), 'utf8'),
  );
  const detector = await openTextDetector({ file });
  const total = { labelled: 0, marked: 0, marks: 0, onBoard: 0, milliseconds: 0 };
  for (const [name, { board, lines }] of Object.entries(boards)) {
    const picture = await decodePicture(shared('data/boards', name));
    const before = process.cpuUsage();
    const found = await detector.lines(picture);
    const { user, system } = process.cpuUsage(before);
    const middles = found.map(({ corners: [a, , c] }): Point => [(a[0] + c[0]) / 2, (a[1] + c[1]) / 2]);
    total.milliseconds += (user + system) / 1000 / Object.keys(boards).length;
    total.labelled += lines.length;
    total.marked += lines.filter((line) => middles.some((middle) => holds(line, middle))).length;
    total.marks += middles.length;
    total.onBoard += middles.filter((middle) => holds(board, middle)).length;
  }
  await detector.close();
  return total;
}

/** What quantizing costs the text detector, on photographs of real boards. */
export async function run(): Promise<void> {
  need('shared');
  const [float, int8] = [await measure(TEXT_PRODUCTS.float), await measure(TEXT_PRODUCTS.int8)];
  printTable('The text detector on data/boards, at a long side of 960 pixels', [
    ['weights', 'lines labelled', 'marked', 'marks', 'on the board', 'ms a picture'],
    ['float', ...Object.values(float)],
    ['int8', ...Object.values(int8)],
  ]);
  printFigures('int8 against float', [
    { name: 'lines marked', value: int8.marked / float.marked, unit: '%', atLeast: 0.97 },
  ]);
}
