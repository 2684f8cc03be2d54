import { createCanvas, GlobalFonts, type SKRSContext2D } from '@napi-rs/canvas';
import type { Picture } from '../../capture/index.js';
import { packagePath, seededRandom } from '../../common/index.js';

GlobalFonts.registerFromPath(packagePath('dist/assets/fonts/FiraSans_400Regular.ttf'), 'Slides');

export const [WIDTH, HEIGHT] = [480, 300];

export type Drawing = (pen: SKRSContext2D) => void;

export function drawn(...drawings: Drawing[]): Picture {
  const pen = createCanvas(WIDTH, HEIGHT).getContext('2d');
  for (const drawing of drawings) {
    pen.save();
    drawing(pen);
    pen.restore();
  }
  const rgba = pen.getImageData(0, 0, WIDTH, HEIGHT).data;
  const data = new Uint8Array(3 * WIDTH * HEIGHT);
  for (let from = 0, to = 0; to < data.length; from++) if (from % 4 < 3) data[to++] = rgba[from];
  return { width: WIDTH, height: HEIGHT, channels: 3, data };
}

export const block =
  (colour: string, left = 0, top = 0, width = WIDTH, height = HEIGHT): Drawing =>
  (pen) => {
    pen.fillStyle = colour;
    pen.fillRect(left, top, width, height);
  };

export const text =
  (words: string, left: number, baseline: number, { size = 18, colour = '#111' } = {}): Drawing =>
  (pen) => {
    pen.font = `${size}px Slides`;
    pen.fillStyle = colour;
    pen.fillText(words, left, baseline);
  };

const WORDS = 'graph node edge weight path queue tree cycle bound proof cost search flow cut match round heap'.split(
  ' ',
);

/** Where the bullet with this index, from 0, stands. */
export const bulletBox = (index: number) => ({ left: 40, top: 80 + 36 * index, width: 400, height: 28 });

/** Slides of one deck: the same rule and footer, and other words for each number. */
export const slide =
  (number: number, { bullets = 5, paper = '#fff', colour = '#111' } = {}): Drawing =>
  (pen) => {
    const random = seededRandom(1000 + 7919 * number);
    const words = (count: number) => Array.from({ length: count }, () => WORDS[Math.floor(random() * WORDS.length)]);
    block(paper)(pen);
    text(words(3).join(' '), 40, 52, { size: 28, colour })(pen);
    block(colour, 40, 64, 400, 2)(pen);
    text('Algorithms, winter term', 40, 284, { size: 11, colour })(pen);
    for (let index = 0; index < bullets; index++)
      text(`• ${words(5 + Math.floor(4 * random())).join(' ')}`, 44, bulletBox(index).top + 20, { colour })(pen);
  };

/** Head and shoulders, from the lower edge. */
export const person =
  (middle: number, { colour = '#402020', top = 120 } = {}): Drawing =>
  (pen) => {
    pen.fillStyle = colour;
    pen.beginPath();
    pen.ellipse(middle, top + 26, 20, 26, 0, 0, 2 * Math.PI);
    pen.roundRect(middle - 46, top + 48, 92, HEIGHT, 24);
    pen.fill();
  };

/** A frame of film: coloured shapes all over the box, others for each number. */
export const shot =
  (number: number, left = 0, top = 0, width = WIDTH, height = HEIGHT): Drawing =>
  (pen) => {
    const random = seededRandom(77 + 104_729 * number);
    pen.beginPath();
    pen.rect(left, top, width, height);
    pen.clip();
    block('#567')(pen);
    for (let shape = 0; shape < 500; shape++) {
      pen.fillStyle = `hsl(${Math.round(360 * random())}, 40%, ${Math.round(10 + 55 * random())}%)`;
      pen.beginPath();
      pen.ellipse(WIDTH * random(), HEIGHT * random(), 5 + 30 * random(), 5 + 20 * random(), 3 * random(), 0, 7);
      pen.fill();
    }
  };

/** Draws into a part of the picture, as a knocked camera or another screen's corners would have it. */
export const placed =
  (drawing: Drawing, { left = 0, top = 0, across = 1, down = 1 }): Drawing =>
  (pen) => {
    pen.translate(left, top);
    pen.scale(across, down);
    drawing(pen);
  };

export const faded =
  (drawing: Drawing, opacity: number): Drawing =>
  (pen) => {
    const layer = createCanvas(WIDTH, HEIGHT);
    drawing(layer.getContext('2d'));
    pen.globalAlpha = opacity;
    pen.drawImage(layer, 0, 0);
  };

export interface Conditions {
  /** The grey levels at which the camera sees the slide's black and its white. */
  black?: number;
  white?: number;
  /** Light that the room adds, at a point given as shares of the screen. */
  daylight?: (x: number, y: number) => number;
  seed?: number;
  /** Levels, from the lowest to the highest. */
  noise?: number;
}

/** The picture on a screen in a lit room, through a camera with some noise. */
export function projected(picture: Picture, conditions: Conditions = {}): Picture {
  const { black = 70, white = 215, daylight, seed = 1, noise = 4 } = conditions;
  const random = seededRandom(seed);
  const data = new Uint8ClampedArray(picture.data.length);
  for (let y = 0, at = 0; y < picture.height; y++) {
    for (let x = 0; x < picture.width; x++) {
      const floor = black + (daylight?.(x / picture.width, y / picture.height) ?? 0) + noise * (random() - 0.5);
      for (const end = at + 3; at < end; at++) data[at] = floor + (picture.data[at] * (white - black)) / 255;
    }
  }
  return { ...picture, data: new Uint8Array(data.buffer) };
}
