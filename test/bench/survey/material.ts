import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Corners } from '../../../capture/index.js';
import type { SurfaceKind } from '../../../inference/room/room.js';
import { shared } from '../../support/needs.js';
import { stagedRoom } from '../rehearsals.js';
import { listDimHalls } from './dim-halls.js';
import { listDrawn } from './drawn.js';
import type { Polygon } from './polygons.js';

export interface Label {
  kind: SurfaceKind;
  /** In the still's pixels. Without it, the surface fills the still. */
  outline?: Polygon;
  /** It may be hidden or dark in this still, so finding it is neither right nor wrong. */
  isOptional?: boolean;
}

/** Stills of one camera. */
export interface Sample {
  set: 'halls' | 'boards' | 'classrooms' | 'close' | 'campus' | 'photo' | 'drawn' | 'dim';
  /** What is left out of a fit together. */
  room: string;
  name: string;
  stills: { path: string; seconds?: number; labels: Label[] }[];
  /** Of a staged lecture, whose stills are judged together. */
  surfaces?: Label[];
}

export interface Truth {
  interval: number;
  traits: string[];
  surfaces: { kind: SurfaceKind; corners: Corners }[];
  sheets: { kind: 'board' | 'slide'; from: number; to: number }[];
}

/** The seeds of `campus.py` that the weights are fitted on: each layout twice. */
const FITTED_SEEDS = Array.from({ length: 14 }, (_, i) => i + 1);

/** Model-labelled. */
const FISHEYE_SCREEN: Polygon = [
  [148, 187],
  [235, 163],
  [232, 265],
  [146, 264],
];

export const readJson = <Value>(...path: string[]): Value => JSON.parse(readFileSync(join(...path), 'utf8'));
const listFiles = (folder: string): string[] =>
  readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
const every = <Item>(step: number, items: Item[]): Item[] => items.filter((_, i) => i % step === step >> 1);

const CLASSROOMS = shared('data/classrooms/rooms.json');
const readClassrooms = () =>
  Object.entries(readJson<Record<string, { file: string; corners?: Corners; screens?: Corners[] }>>(CLASSROOMS));
const listPhotoRooms = (): string[] => readClassrooms().flatMap(([name, { corners }]) => (corners ? name : []));

/** The truth does not say when a screen is lit, so stills are taken just after a slide or a board has begun. */
function sampleStaged(folder: string): Pick<Sample, 'stills' | 'surfaces'> {
  const { interval, traits, surfaces, sheets } = readJson<Truth>(folder, 'truth.json');
  const files = listFiles(join(folder, 'stills'));
  const isShared = traits.includes('pull-down') || traits.includes('projected-on-board');
  const [slides, boards] = ['slide', 'board'].map((wanted) => sheets.filter(({ kind }) => kind === wanted));
  const at = (index: number, shown: 'nothing' | SurfaceKind) => ({
    path: files[index],
    seconds: index * interval,
    labels: surfaces.flatMap(({ kind, corners }): Label[] => {
      const isOptional = kind === 'screen' ? shown !== 'screen' : isShared && shown === 'screen';
      const isAbsent = kind === 'screen' && (shown === 'nothing' || (isShared && shown === 'board'));
      return isAbsent ? [] : [{ kind, outline: corners, isOptional }];
    }),
  });
  const stills = [
    at(0, 'nothing'),
    ...slides.slice(0, 4).map(({ from }) => at(from / interval + 3, 'screen')),
    ...boards.slice(0, 2).map(({ from }, i) => at(from / interval + 3 + 6 * i, 'board')),
    ...boards.slice(0, 1).map(() => at(files.length - 1, 'board')),
  ];
  return { stills, surfaces: surfaces.map(({ kind, corners }) => ({ kind, outline: corners })) };
}

function listHalls(): Sample[] {
  const lectures = readdirSync(shared('data/halls')).filter((name) => name.includes('-'));
  return lectures.flatMap((name): Sample[] => {
    const [folder, room] = [shared('data/halls', name), name.split('-')[1]];
    const stills = Object.entries(readJson<Record<string, { corners: Polygon }[]>>(folder, 'screens.json')).map(
      ([file, screens]) => ({
        path: join(folder, 'stills', file),
        labels: screens.map(({ corners }): Label => ({ kind: 'screen', outline: corners })),
      }),
    );
    const deck = listFiles(join(folder, 'deck'));
    const slides = every(deck.length >> 1, deck).map(
      (path): Sample => ({
        set: 'close',
        room,
        name: `${name} deck`,
        stills: [{ path, labels: [{ kind: 'screen' }] }],
      }),
    );
    return [{ set: 'halls', room, name, stills }, ...slides];
  });
}

/** The photographs come in runs of six, which show the same few boards. */
const listBoards = (): Sample[] =>
  Object.entries(readJson<Record<string, { board: Polygon }>>(shared('data/boards/boards.json'))).map(
    ([name, { board }], i) => ({
      set: 'boards',
      room: `boards ${Math.floor(i / 6) + 1}`,
      name,
      stills: [{ path: shared('data/boards', name), labels: [{ kind: 'board', outline: board }] }],
    }),
  );

const listClassrooms = (): Sample[] =>
  readClassrooms().map(([name, { file, corners, screens = [] }]) => {
    const labels = screens.map((outline): Label => ({ kind: 'screen', outline }));
    if (corners) labels.push({ kind: 'board', outline: corners });
    return { set: 'classrooms', room: name, name, stills: [{ path: shared('data/classrooms', file), labels }] };
  });

/** All that the survey's weights are fitted on. */
export async function listMaterial(): Promise<Sample[]> {
  const close = every(36, listFiles(shared('data/whiteboard-lecture/board')));
  return [
    ...listBoards(),
    ...listHalls(),
    {
      set: 'close',
      room: 'whiteboard-lecture',
      name: 'whiteboard-lecture',
      stills: close.map((path) => ({ path, labels: [{ kind: 'board' }] })),
    },
    ...listClassrooms(),
    {
      set: 'classrooms',
      room: 'bilderskript',
      name: 'bilderskript',
      stills: [
        { path: shared('data/bilderskript/fisheye.jpg'), labels: [{ kind: 'screen', outline: FISHEYE_SCREEN }] },
      ],
    },
    ...FITTED_SEEDS.map(
      (seed): Sample => ({
        set: 'campus',
        room: `campus ${seed}`,
        name: `campus-${seed}`,
        ...sampleStaged(stagedRoom(seed)),
      }),
    ),
    ...listPhotoRooms().map(
      (room): Sample => ({ set: 'photo', room, name: `${room}-1`, ...sampleStaged(stagedRoom(1, room)) }),
    ),
    ...(await listDrawn()),
    ...(await listDimHalls()),
  ];
}
