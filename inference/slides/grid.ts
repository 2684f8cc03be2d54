import { Grid } from '../image/grid.js';

/** Every view is judged at this size, whatever its shape: the least at which two lines of small print still differ. */
export const THUMBNAIL_SIZE = { width: 320, height: 200 };

/** That of a close-up: the least at which a 3 and an 8 differ in a slide's usual print. */
export const CLOSE_SIZE = { width: 640, height: 400 };

/** A cell is about as high as a line of text, and holds two letters. */
export const GRID = new Grid(THUMBNAIL_SIZE);
export const { columns: COLUMNS, rows: ROWS } = GRID;
export const NO_CELLS = GRID.none();
