import { ellipse, type Mark, rect, stroke } from './drawing.js';
import { SCREEN } from './hall.js';
import { CHALK, chalk, print, SLIDE_INK, slide } from './props.js';
import type { DemoCamera } from './renderer.js';
import { Script } from './script.js';

/** A 360 camera of the usual size, a little to one side. */
const CAMERA: DemoCamera = { lens: { kind: 'equirectangular' }, width: 5376, height: 2688, distance: 240, yaw: -4 };

const NODES = { s: [20, 74], a: [58, 46], b: [58, 102], t: [104, 74] };
const EDGES = [
  { from: NODES.s, to: NODES.a, weight: '4', label: [30, 55] },
  { from: NODES.s, to: NODES.b, weight: '1', label: [31, 99] },
  { from: NODES.b, to: NODES.a, weight: '2', label: [62, 78] },
  { from: NODES.a, to: NODES.t, weight: '3', label: [84, 55] },
  { from: NODES.b, to: NODES.t, weight: '7', label: [84, 100] },
];
const NODE_RADIUS = 8;

const line = (path: string, x: number, y: number, colour = CHALK.white): Mark => ({
  svg: stroke(path, colour, 0.8),
  x,
  y,
});

function graph(): Mark[] {
  const nodes = Object.entries(NODES).flatMap(([name, [x, y]]) => [
    line(`M${x + 1} ${y - NODE_RADIUS}a${NODE_RADIUS} ${NODE_RADIUS + 0.2} 0 1 0 1.5 .4`, x + NODE_RADIUS, y),
    ...chalk(name, x - 2.2, y + 3.2),
  ]);
  const edges = EDGES.flatMap(({ from: [x, y], to: [toX, toY], weight, label }) => {
    const inset = (NODE_RADIUS + 1.5) / Math.hypot(toX - x, toY - y);
    const [dx, dy] = [toX - x, toY - y];
    const path = `M${x + dx * inset} ${y + dy * inset}Q${x + dx / 2 + 1} ${y + dy / 2 + 1} ${toX - dx * inset} ${toY - dy * inset}`;
    return [line(path, Math.max(x, toX), toY), ...chalk(weight, label[0], label[1], CHALK.yellow, 7)];
  });
  return [...nodes, ...edges];
}

const ALGORITHM = [
  ...chalk('1. d(s) = 0', 132, 44),
  ...chalk('2. take the nearest node u', 132, 61),
  ...chalk('3. relax every edge (u, v)', 132, 78),
  ...chalk('4. repeat until t is taken', 132, 95),
  ...chalk('d(t) = 1 + 2 + 3 = 6', 146, 114, CHALK.yellow),
];

const PROOF = [
  ...chalk('Why does it work?', 12, 20, CHALK.yellow, 10),
  line('M11 26Q70 24 138 25.5', 138, 25, CHALK.yellow),
  ...chalk('Claim: when u is taken, d(u) is final.', 14, 44),
  ...chalk('Any other path leaves the taken nodes at some x,', 14, 62),
  ...chalk('and d(x) is at least d(u).', 14, 79),
  ...chalk('The rest of that path can only add to it.', 14, 96),
  ...chalk('So: no negative weights!', 110, 115, CHALK.red),
];

const TITLE = [
  rect(0, 0, SCREEN.width, SCREEN.height, '#f6f7f9'),
  print('Shortest Paths', 22, 52, 15, SLIDE_INK.accent),
  print('Algorithms, lecture 7', 23, 72),
  stroke('M24 98L64 88 104 101 144 86 184 96', '#8fb2d9', 1.2),
  ...[98, 88, 101, 86, 96].map((y, at) => ellipse(24 + at * 40, y, 3, 3, SLIDE_INK.accent)),
].join('');

const PROBLEM = ['A graph with weighted edges', 'A start s and a target t', 'Find the lightest path from s to t'];
const problem = (bullets: number): string => slide('The problem', PROBLEM.slice(0, bullets));

const QUEUES = [
  { name: 'Array', cost: 'n times n', bar: 64 },
  { name: 'Binary heap', cost: 'm log n', bar: 30 },
  { name: 'Fibonacci heap', cost: 'm + n log n', bar: 14 },
];
const RUNNING_TIME = slide(
  'Running time',
  QUEUES.map(({ name }) => name),
  QUEUES.map(
    ({ cost, bar }, at) => rect(94, 39 + at * 17, bar, 8, '#e08a2e') + print(cost, 98 + bar, 45.5 + at * 17, 5.5),
  ).join('') + print('for n nodes and m edges', 22, 104, 5.5, SLIDE_INK.accent),
);

/** Where the lecturer stands to talk: beside the screen, and between it and the board. */
const [ASIDE, MIDDLE] = [305, 45];

/** Two boards and four slides, of which one builds up and is shown again later. */
export function demoLecture() {
  const script = new Script().show(TITLE).talk(4);
  for (const bullets of [1, 2, 3]) script.show(problem(bullets)).talk(2);
  script.write([
    ...chalk("Dijkstra's algorithm", 12, 20, CHALK.yellow, 10),
    line('M11 26Q80 24 142 25.5', 142, 25, CHALK.yellow),
  ]);
  script.write(graph()).write(ALGORITHM).walk(-150).talk(3).walk(MIDDLE).talk(1);
  script.show(RUNNING_TIME).talk(2).walk(ASIDE).talk(3);
  script.show(problem(3)).wipe().write(PROOF).walk(ASIDE).talk(1);
  script
    .show(slide('Next week', ['Negative weights', 'Bellman and Ford', 'Exercise sheet 4 is due on Friday']))
    .talk(4);
  return { camera: CAMERA, moments: script.moments, interval: 5 };
}
