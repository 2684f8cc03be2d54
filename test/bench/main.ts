import { availableParallelism, cpus } from 'node:os';
import { messageOf } from '../../common/index.js';
import { Lacking } from './needs.js';

// `npm run bench` runs every topic, and `npm run bench -- NAME…` some. It exits 1 if a bar is missed.

const topics: Record<string, () => Promise<{ run(): Promise<void> }>> = {
  // Quality
  campus: async () => ({ run: (await import('./unseen-rooms.js')).runCampus }),
  classrooms: async () => ({ run: (await import('./unseen-rooms.js')).runClassrooms }),
  'no-surface': () => import('./no-surface.js'),
  notebooks: () => import('./notebooks.js'),
  peers: async () => ({ run: (await import('./notebooks.js')).runPeers }),
  'real-boards': () => import('./real-boards.js'),
  detector: () => import('./detector.js'),
  'text-detector': () => import('./text-detector.js'),
  survey: () => import('./survey/main.js'),
  screens: () => import('./screens.js'),
  'train-state': async () => ({ run: (await import('./training.js')).runStates }),
  'train-objects': async () => ({ run: (await import('./training.js')).runScreens }),
  text: () => import('./text.js'),
  handwriting: () => import('./handwriting/main.js'),
  'hall-slides': () => import('./hall-slides.js'),
  czech: () => import('./handwriting/czech.js'),
  screencasts: () => import('./screencasts.js'),
  recordings: () => import('./recordings.js'),
  // Speed and memory
  daemon: () => import('./daemon.js'),
  'ten-lectures': async () => ({ run: (await import('./daemon.js')).runTenLectures }),
  'three-hours': async () => ({ run: (await import('./daemon.js')).runThreeHours }),
  live: () => import('./live.js'),
  'slow-device': () => import('./slow-device.js'),
  dewarp: () => import('./dewarp.js'),
  still: () => import('./still.js'),
  'still-rooms': async () => ({ run: (await import('./still.js')).runRooms }),
  'long-lecture': async () => ({ run: (await import('./still.js')).runLong }),
  video: () => import('./video/main.js'),
  cores: () => import('./cores.js'),
  arm64: () => import('./arm64.js'),
  // The campus
  library: () => import('./library.js'),
  search: () => import('./handwriting/speed.js'),
  scale: () => import('./scale.js'),
  archive: () => import('./archive.js'),
  soak: () => import('./soak/main.js'),
  // Installing
  package: () => import('./package/main.js'),
  upgrade: async () => ({ run: (await import('./package/main.js')).runLifeCycle }),
  npm: async () => ({ run: (await import('./package/main.js')).runNpm }),
};

const named = process.argv.slice(2);
const unknown = named.find((name) => !Object.hasOwn(topics, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}": use one of ${Object.keys(topics).join(', ')}`);
  process.exit(2);
}

console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, ${process.arch}, Node ${process.versions.node}`);
for (const name of named.length > 0 ? named : Object.keys(topics)) {
  try {
    await (await topics[name]()).run();
  } catch (error) {
    if (error instanceof Lacking) {
      console.log(`\n${name} is skipped: ${messageOf(error)}`);
    } else {
      console.error(`\n${name} failed:`, error);
      process.exitCode = 1;
    }
  }
}
