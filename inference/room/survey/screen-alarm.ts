import { opticsOf, type Picture, resize, toGrey } from '../../../capture/index.js';
import { labelComponents } from '../../image/components.js';
import { median } from '../../image/statistics.js';
import { boundsIn } from '../quads.js';
import { quadOf, type Room } from '../room.js';

const COLUMNS = 64;
/** The logarithm of a ratio of levels: a weak projector in a bright room adds a sixth. */
const MIN_CHANGE = 0.11;
/** Of the stage: more than a lecturer's chest. */
const MIN_SHARE = 0.02;
/** Of its box: a screen fills that but for a lecturer in the beam, and a lecturer does not. */
const MIN_FILL = 0.65;
/** How far each thumbnail draws the memory of the stage towards itself: slowly enough for a lamp that warms up. */
const FORGETTING = 0.2;

/** Watches the stage for what a screen does when it comes on: a wide patch brightens all at once, and nothing else. */
export class ScreenAlarm {
  private usual?: Float32Array;
  private isWatched: boolean[] = [];

  constructor(private readonly room: Room) {}

  /** Whether such a patch has appeared outside the known screens. The view is mirrored as the room says. */
  notices(stage: Picture): boolean {
    const rows = this.usual ? this.usual.length / COLUMNS : Math.ceil((COLUMNS * stage.height) / stage.width);
    const lights = new Float32Array(toGrey(resize(stage, { width: COLUMNS, height: rows })).data).map((level) =>
      Math.log(level + 20),
    );
    if (!this.usual) this.isWatched = this.outsideScreens(rows);
    const usual = this.usual ?? lights;
    const changes = lights.map((light, i) => light - usual[i]);
    const overall = median(changes);
    const brighter = Uint8Array.from(changes, (change, i) =>
      Number(this.isWatched[i] && change - overall > MIN_CHANGE),
    );
    const noticed = labelComponents(brighter, COLUMNS).some(
      ({ members: { length }, width, height }) =>
        length > MIN_SHARE * brighter.length && length > MIN_FILL * width * height && width >= height,
    );
    this.usual = noticed ? lights : usual.map((light, i) => light + overall + FORGETTING * (changes[i] - overall));
    return noticed;
  }

  private outsideScreens(rows: number): boolean[] {
    const { lens, size, surfaces, stage, mirror } = this.room;
    const optics = opticsOf(lens, size);
    const screens = surfaces
      .filter(({ kind }) => kind === 'screen')
      .map(({ corners }) => boundsIn(quadOf(optics, corners), quadOf(optics, stage)));
    return Array.from({ length: COLUMNS * rows }, (_, i) => {
      const [across, v] = [((i % COLUMNS) + 0.5) / COLUMNS, (Math.floor(i / COLUMNS) + 0.5) / rows];
      const u = mirror ? 1 - across : across;
      return !screens.some(([left, top, right, bottom]) => u > left && u < right && v > top && v < bottom);
    });
  }
}
