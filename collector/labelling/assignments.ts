// What the collector and the web page say to each other about a task.

import type { Progress, Task } from './tasks.js';
import type { Size, Sketch, Work } from './work.js';

export interface TaskSummary extends Omit<Task, 'course'>, Progress {}

export interface AssignedPicture {
  id: number;
  file: string;
  url: string;
  size: Size;
  proposed: Work;
  /** For each proposal, who made it and how sure a model was. */
  origins: { by: 'person' | 'model'; confidence?: number }[];
  work: Work;
  isDone: boolean;
}

export interface SingleAssignment extends Progress {
  /** Missing when others hold all that is left. */
  picture?: AssignedPicture;
  /** The picture that this person finished before. */
  previous?: number;
}

export interface Tile {
  id: number;
  file: string;
  url: string;
  size: Size;
  /** In shares of the tile. */
  outline?: Sketch;
}

export interface GridWork {
  label: string | null;
  /** Ids of the tiles that the label does not fit. */
  struck: number[];
}

export interface GridAssignment extends Progress {
  /** Empty when others hold all that is left. */
  tiles: Tile[];
  proposal: string | null;
  work: GridWork;
}
