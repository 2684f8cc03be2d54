import { chalk, Script, slide, writeStills } from '../../cli/demo/index.js';

/** Sees the board and the screen, and nothing of the audience. */
export const FLAT_CAMERA = {
  lens: { kind: 'flat', fov: 80 },
  width: 1280,
  height: 720,
  distance: 380,
  yaw: -1,
} as const;

/** Its room file, which spares the survey. */
export const SMALL_ROOM = `size: [1280, 720]
lens: { kind: flat, fov: 80 }
surfaces:
  - { name: board, kind: board, corners: [[116, 186], [690, 180], [690, 434], [116, 432]] }
  - { name: screen, kind: screen, corners: [[770, 121], [1183, 113], [1183, 352], [770, 353]] }
`;

/** 28 moments that should give two boards and two slides. */
export const smallLecture = () =>
  new Script()
    .show(slide('Sorting', ['Compare two keys', 'Swap them if needed']))
    .talk(3)
    .write(
      [
        ...chalk('Merge sort splits the list', 20, 35, undefined, 12),
        ...chalk('and merges both halves', 20, 75, undefined, 12),
      ],
      3,
    )
    .walk(300)
    .talk(3)
    .show(slide('Searching', ['Halve the range', 'Stop at one key', 'Only for sorted lists']))
    .wipe()
    .write(
      [...chalk('Binary search needs', 30, 50, undefined, 12), ...chalk('log n steps at most', 60, 95, undefined, 12)],
      3,
    )
    .walk(300)
    .talk(3);

/** Draws its stills, 2 s apart, and gives their files. */
export const writeSmallLecture = (folder: string) =>
  writeStills(folder, { camera: FLAT_CAMERA, moments: smallLecture().moments, interval: 2 });
