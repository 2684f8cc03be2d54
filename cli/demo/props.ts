import { ellipse, gradient, type Mark, rect, repeat, stroke, svgOf, words } from './drawing.js';
import { BOARD, FLOOR, SCREEN } from './hall.js';
import { lecturer } from './people.js';
import type { Facet } from './renderer.js';
import type { Moment } from './script.js';

export const CHALK = { white: '#eceee6', yellow: '#f2dc6b', red: '#f5a097' };
export const SLIDE_INK = { text: '#23272e', accent: '#1d5fa8' };

/** How far in front of the wall the lecturer stands. */
const STANDOFF = 30;

/** Words in chalk; `x` and `y` are from the board's top left corner. */
export const chalk = (text: string, x: number, y: number, colour = CHALK.white, size = 8): Mark[] =>
  words(text, { x, y, size, colour, byHand: true });

export const print = (text: string, x: number, y: number, size = 6.5, colour = SLIDE_INK.text): string =>
  svgOf(words(text, { x, y, size, colour, weight: 1.15 }));

export function slide(title: string, bullets: readonly string[], figure = ''): string {
  const bullet = (at: number): string =>
    ellipse(16, 43.5 + at * 17, 1.4, 1.4, SLIDE_INK.accent) + print(bullets[at], 22, 46 + at * 17);
  const heading = rect(0, 0, SCREEN.width, 26, SLIDE_INK.accent) + print(title, 14, 17.5, 9, '#fff');
  return rect(0, 0, SCREEN.width, SCREEN.height, '#f6f7f9') + heading + repeat(bullets.length, bullet) + figure;
}

/** A clear margin gives the facet a smooth edge. */
function onTheWall({ left, top, width, height }: typeof BOARD, svg: string): Facet {
  return {
    at: [left - 2, top - 2, 0],
    along: 'xy',
    width: width + 4,
    height: height + 4,
    svg: `<g transform="translate(2 2)">${svg}</g>`,
  };
}

export function boardFacet({ writing, smeared }: Moment): Facet {
  const slate = gradient('slate', 'outward', ['#41604f', '#3a5647', '#324b3e']);
  const swipe = (at: number): string => stroke(`M${14 + at * 17} 18q14 44-2 90`, '#ffffff07', 15 + (at % 3) * 5);
  const smears = repeat(Math.floor(smeared / 18), swipe);
  return onTheWall(BOARD, slate + rect(0, 0, BOARD.width, BOARD.height, 'url(#slate)') + smears + svgOf(writing));
}

/** A projector cannot make black: the light of the room lies over the slide. */
export function screenFacet({ slide }: Moment): Facet {
  return onTheWall(SCREEN, (slide ?? '') + rect(0, 0, SCREEN.width, SCREEN.height, slide ? '#e4e2da38' : '#b5b4b0'));
}

export function lecturerFacet({ x, pose }: Moment): Facet {
  const [width, height, feet] = [150, 220, 212];
  const shadow = gradient('shadow', 'outward', ['#00000070', '#00000000']) + ellipse(0, -1, 40, 8, 'url(#shadow)');
  const svg = `<g transform="translate(${width / 2} ${feet})">${shadow}${lecturer(pose)}</g>`;
  // Seen from the middle of the hall, this puts the lecturer in front of the place on the wall.
  return { at: [x * 0.88 - width / 2, FLOOR - feet, -STANDOFF], along: 'xy', width, height, svg };
}
