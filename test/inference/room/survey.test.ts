import { afterAll, expect, test } from 'vitest';
import { decodePicture, type Lens, type Still } from '../../../capture/index.js';
import { ellipse, gradient, rect, stroke } from '../../../cli/demo/drawing.js';
import { print } from '../../../cli/demo/props.js';
import { legibilityOf, openDetectors, surveyRoom, viewSizeOf } from '../../../inference/index.js';
import {
  bend,
  board,
  cloth,
  door,
  FLAT,
  LEFT,
  mirrored,
  PANORAMA,
  type Place,
  person,
  pictureOf,
  placed,
  poster,
  projected,
  RIGHT,
  screen,
  stillFrom,
  stillOf,
  through,
  window,
} from './walls.js';

const { detector, text, close } = await openDetectors();
afterAll(close);

const survey = async (...stills: (Still | Promise<Still>)[]) =>
  surveyRoom(await Promise.all(stills), { detector, text });
const FRONT = board(LEFT, 'green', 2) + screen(RIGHT, 'Sorting');

test('finds a board and a screen in their true shapes, with the lecturer in front', async () => {
  const room = await survey(stillOf(FRONT + person(-60)));
  expect(placed(room, [LEFT, RIGHT])).toEqual({ 'board-1': LEFT, 'screen-1': RIGHT });
  const [first, second] = room.surfaces.map((surface) => viewSizeOf(room, surface));
  expect(first.width / first.height).toBeCloseTo(290 / 125, 1);
  expect(second.width / second.height).toBeCloseTo(16 / 9, 2);
});

test('tells white, green and black boards side by side apart, and numbers them as the audience sees them', async () => {
  const places = [-290, -110, 70].map((left): Place => [left, -85, 168, 120]);
  const still = await stillOf(board(places[0], 'white', 3) + board(places[1], 'green') + board(places[2], 'black', 1));
  expect(placed(await survey(still), places)).toEqual({
    'board-1': places[0],
    'board-2': places[1],
    'board-3': places[2],
  });
  expect(placed(await surveyRoom([still], { detector, text, mirror: true }), places)['board-1']).toBe(places[2]);
});

test('takes a bright whiteboard on a dark wall for a board, since its writing grows', async () => {
  const place: Place = [-120, -90, 200, 125];
  const stills = [0, 3].map((lines) => stillOf(board(place, 'white', lines), { wall: '#6b5f55', seconds: 20 * lines }));
  expect(placed(await survey(...stills), [place])).toEqual({ 'board-1': place });
});

test('takes a surface for a screen that lights up as its writing comes, even if that is by hand', async () => {
  const place: Place = [-120, -90, 200, 125];
  const lit = board(place, 'white', 3);
  const unlit = board(place, 'white').replace('#dfe1e0', '#9a9b9a');
  const stills = [unlit, lit].map((svg, i) => stillOf(svg, { wall: '#8e8b84', seconds: 20 * i }));
  expect((await survey(...stills)).surfaces.map(({ kind }) => kind)).toContain('screen');
});

test('finds a white board on a white wall by the writing that comes, and not the wall around it', async () => {
  const stills = [0, 3].map((lines) => stillOf(board(LEFT, 'white', lines), { wall: '#dcdedd', seconds: 20 * lines }));
  expect(placed(await survey(...stills), [LEFT])).toEqual({ 'board-1': LEFT });
});

test('keeps two whiteboards on a dark wall apart, where they hang', async () => {
  const places = [-270, -50].map((left): Place => [left, -88, 200, 120]);
  const stills = [0, 3].map((lines) =>
    stillOf(places.map((place) => board(place, 'white', lines)).join(''), { wall: '#7d7f7c', seconds: 20 * lines }),
  );
  expect(placed(await survey(...stills), places)).toEqual({ 'board-1': places[0], 'board-2': places[1] });
});

test('keeps both a board and the screen that is pulled down over it', async () => {
  const lowered: Place = [-230, -125, 208, 117];
  const fronts = [
    board(LEFT, 'green', 1),
    board(LEFT, 'green', 1) + screen(lowered, 'Sorting'),
    board(LEFT, 'green', 3),
  ];
  const room = await survey(...fronts.map((svg, i) => stillOf(svg, { seconds: 40 * i })));
  expect(placed(room, [LEFT, lowered])).toEqual({ 'board-1': LEFT, 'screen-1': lowered });
});

test('tells a mirrored camera by its writing', async () => {
  expect((await survey(stillOf(FRONT))).mirror).toBe(false);
  expect((await survey(stillOf(mirrored(FRONT)))).mirror).toBe(true);
});

test("fits a lens's barrel by the lines that it bends", async () => {
  const camera = { ...FLAT, lens: { ...FLAT.lens, fov: 76, distortion: 0.12 } };
  const room = await survey(stillFrom(bend(await pictureOf(FRONT), camera.lens)));
  expect(room.lens).toMatchObject({ distortion: expect.closeTo(0.12, 1) });
  expect(placed(room, [LEFT, RIGHT], camera)).toEqual({ 'board-1': LEFT, 'screen-1': RIGHT });
});

test('does not part a board at a line that is drawn on it', async () => {
  const still = stillOf(board(LEFT, 'white', 3) + stroke('M-110-80V28', '#27408b', 1));
  expect(placed(await survey(still), [LEFT])).toEqual({ 'board-1': LEFT });
});

test('finds two screens in a dark hall, title bars included', async () => {
  const left: Place = [-240, -118, 208, 117];
  const still = stillOf(projected(left, 'Sorting') + projected(RIGHT, 'Searching'), { wall: '#2a2420', light: 0.7 });
  expect(placed(await survey(still), [left, RIGHT])).toEqual({ 'screen-1': left, 'screen-2': RIGHT });
});

test('parts the pictures of two projectors that touch', async () => {
  const places = [-200, 0].map((left): Place => [left, -130, 200, 140]);
  const dimmer = rect(...places[0], '#00000018');
  const still = stillOf(
    cloth([-200, -130, 400, 140]) + places.map((place) => projected(place, 'Sorting')).join('') + dimmer,
    { wall: '#6b5f55' },
  );
  expect(placed(await survey(still), places)).toEqual({ 'screen-1': places[0], 'screen-2': places[1] });
});

test('keeps a title bar that is darker than the wall', async () => {
  const still = stillOf(cloth(RIGHT) + projected(RIGHT, 'Sorting', '#35507a'));
  expect(placed(await survey(still), [RIGHT])).toEqual({ 'screen-1': RIGHT });
});

test('keeps the titles of a few slides, though the others leave the top of the screen black', async () => {
  const banded = (title: string) => projected([RIGHT[0], RIGHT[1] + 24, RIGHT[2], RIGHT[3] - 24], title);
  const slides = [projected(RIGHT, 'Sorting'), ...['Merging', 'Heaps', 'Graphs'].map(banded)];
  const room = await survey(...slides.map((svg, at) => stillOf(svg, { wall: '#1c1c1e', seconds: 60 * at })));
  expect(placed(room, [RIGHT])).toEqual({ 'screen-1': RIGHT });
});

test('keeps to the picture on a cloth that is larger than it', async () => {
  const bare = cloth([40, -132, 240, 145]);
  const room = await survey(stillOf(bare), stillOf(bare + projected(RIGHT, 'Sorting'), { seconds: 60 }));
  expect(placed(room, [RIGHT])).toEqual({ 'screen-1': RIGHT });
});

test('has a sliding board once, where it was first', async () => {
  const raised: Place = [-272, -190, 290, 125];
  const stills = [LEFT, raised, raised].map((place, i) => stillOf(board(place, 'black', i + 1), { seconds: 60 * i }));
  expect(placed(await survey(...stills), [LEFT])).toEqual({ 'board-1': LEFT });
});

test('takes no window, door or poster for a surface', async () => {
  const place: Place = [-150, -88, 200, 125];
  const others = window([-325, -110, 150, 110]) + poster([70, -60, 70, 48]) + door(170);
  expect(placed(await survey(stillOf(board(place, 'green', 1) + others)), [place])).toEqual({ 'board-1': place });
});

test('gives up a large poster once it has stayed the same for minutes', async () => {
  const stills = [1, 2, 3].map((lines) =>
    stillOf(board(LEFT, 'green', lines) + poster([70, -100, 150, 100]), { seconds: 200 * lines }),
  );
  expect(placed(await survey(...stills), [LEFT])).toEqual({ 'board-1': LEFT });
});

test('takes the frame for a board that fills it, with a monitor in a corner', async () => {
  const falloff =
    gradient('falloff', 'across', ['#0003', '#0000', '#0002']) + rect(-100, -60, 250, 125, 'url(#falloff)');
  const camera = { ...FLAT, distance: 110, yaw: 0 };
  const still = stillOf(board([-100, -60, 250, 125], 'white', 3) + rect(65, 35, 40, 30, '#222') + falloff, { camera });
  const { surfaces, stage } = await survey(still);
  expect(surfaces).toMatchObject([
    { kind: 'board', corners: stage.map((corner) => corner.map((value) => expect.closeTo(value))) },
  ]);
});

test.each(['#ffffff', '#000000', '#1d3f78'])(
  'takes the frame of a screen recording on %s for a screen',
  async (colour) => {
    const slides = [
      print('Sorting', 40, 90, 30, '#c84') + rect(200, 130, 240, 150, '#9ab'),
      ellipse(320, 200, 90, 70, '#c84'),
    ];
    const stills = slides.map(async (svg, i) => {
      const file = `<svg xmlns="http://www.w3.org/2000/svg" width="640" height="360">${rect(0, 0, 640, 360, colour)}${svg}</svg>`;
      return stillFrom(await decodePicture(Buffer.from(file)), 10 * i);
    });
    const { surfaces } = await survey(...stills);
    expect(surfaces).toMatchObject([{ kind: 'screen' }]);
    expect(legibilityOf(await survey(stills[1]))).toMatchObject([{ width: 640, height: 360 }]);
  },
);

test("finds the front across a panorama's seam, and nothing among the audience or the windows", async () => {
  const camera = { ...PANORAMA, yaw: 160 };
  const room = await survey(stillOf(FRONT, { camera }));
  expect(room.lens).toEqual({ kind: 'equirectangular' });
  expect(placed(room, [LEFT, RIGHT], camera)).toEqual({ 'board-1': LEFT, 'screen-1': RIGHT });
});

test('tells a fisheye and a dual fisheye by their rims, and their angle by the straight lines', async () => {
  const panorama = await pictureOf(FRONT, { camera: PANORAMA });
  const circles = [500, 1500].map((x) => ({ centre: [x, 500] as const, radius: 490 }));
  const lenses: [Lens, number][] = [
    [{ kind: 'fisheye', fov: 175, ...circles[0] }, 1000],
    [{ kind: 'dual-fisheye', fov: 210, circles }, 2000],
    [{ kind: 'dual-fisheye', fov: 200, circles: [circles[1]] }, 2000],
  ];
  for (const [lens, width] of lenses) {
    const room = await survey(stillFrom(through(lens, { width, height: 1000 }, panorama)));
    expect(room.lens).toMatchObject({ kind: lens.kind, fov: expect.closeTo('fov' in lens ? lens.fov : 0, -1) });
    expect(room.surfaces.map(({ kind }) => kind)).toEqual(['board', 'screen']);
  }
});

test('passes over a damaged still and one of another size', async () => {
  const still = await stillOf(FRONT);
  const damaged = { ...still, bytes: still.bytes.slice(0, 5000) };
  const room = await survey(stillOf('', { camera: { ...FLAT, width: 320, height: 240 } }), damaged, still, still);
  expect(placed(room, [LEFT, RIGHT])).toEqual({ 'board-1': LEFT, 'screen-1': RIGHT });
  await expect(survey(damaged)).rejects.toThrow('No still could be decoded');
});

test('lets a trained head name what the edges alone would not, and rule out what it does not name', async () => {
  const place: Place = [100, -100, 150, 100];
  const still = await stillOf(screen([-260, -118, 208, 117], 'Sorting') + rect(...place, '#7a4a2a'));
  const find = async ({ width, height }: { width: number; height: number }) => [
    {
      label: 'board',
      score: 0.8,
      box: { left: 0.7 * width, top: 0.21 * height, width: 0.25 * width, height: 0.3 * height },
    },
  ];
  const room = await surveyRoom([still], { detector, text, objects: { find, labels: ['board', 'screen'] } });
  expect(placed(room, [place])).toEqual({ 'board-1': place });
});
