import fc from 'fast-check';
import { expect, test } from 'vitest';
import { answerQuery } from '../../../collector/archive/index.js';
import { ADMIN } from '../../../collector/index.js';
import { InputError } from '../../../common/index.js';
import { LAB, recordOf, testArchive } from './term.js';

function expectAnswers(names, answers: Record<string, string>, viewer = ADMIN) {
  const given = Object.keys(answers).map((query) => [query, names(query, viewer).join(' ')]);
  expect(Object.fromEntries(given)).toEqual(answers);
}

async function testLab() {
  const lab = await testArchive();
  lab.sync(LAB);
  lab.insert([
    { id: -1, ...recordOf('Person', 'Ada', { mentor: -2 }) },
    { id: -2, ...recordOf('Person', 'Bo', { email: 'bo@example.org' }) },
    recordOf('Experiment', 'E1', {
      done: '2020-01-07',
      voltage: 1.5,
      a: 3,
      works: true,
      team: [-1, -2],
      tags: ['x', 'y'],
    }),
    recordOf('Experiment', 'E2', { done: '2020-02-01 12:00', voltage: { value: 300, unit: 'mV' }, Lecture: 'nov' }),
    recordOf('Fridge experiment', 'E3', { done: '2021', temperature: 4, works: false, team: ['Bo'], Lecture: 'held' }),
  ]);
  return lab;
}

test('the halls, courses, lectures, scenes and pages of the store answer as records', async () => {
  const { names, archive } = await testArchive();
  expectAnswers(names, {
    'FIND Board WITH state = full AND Course = Statistics AND date IN 2026-11 AND duration >= 5 min': 'nov-1 held-1',
    'find records lecture where Course = linear algebra': 'algebra',
    'FIND Lecture WITH date IN 2026-10': 'oct',
    'FIND Lecture WITH date > 2026-11-02 AND date <= 2026-11-03': 'algebra',
    'FIND Lecture WITH date = 2026-11-02T08:45Z': 'nov',
    'FIND Lecture WITH date NOT IN 2026-11': 'oct',
    'FIND Scene WITH duration = 0.1 h': 'nov-4 algebra-1',
    'FIND Scene WITH interest > .6 AND NOT (state = partial OR text LIKE *exam)': 'nov-1',
    'FIND Slide WITH text LIKE "*GRÖßE*übung"': 'oct-2',
    'FIND Slide WITH text LIKE *0%*': 'nov-4',
    'FIND Slide WITH text LIKE *_*': '',
    'FIND Scene WITH Lecture.title = “Mittelwerte”': 'oct-1 oct-2',
    'FIND Board WHICH REFERENCES A Lecture WITH (title = Secret OR title = Mittelwerte)': 'oct-1 held-1',
    'FIND Board WHICH REFERENCES Lecture WITH title = Regression AND duration > 5 min': 'nov-3',
    'FIND Lecture WHICH IS REFERENCED BY A Slide WITH hidden = TRUE': 'nov',
    'FIND Lecture WHICH IS NOT REFERENCED BY Slide': 'held algebra',
    'FIND Course WHICH IS REFERENCED BY Lecture WHICH IS REFERENCED BY Slide': 'Statistics',
    'FIND Lecture WITH name IN (oct, "held")': 'oct held',
    'FIND Hall WHICH IS REFERENCED BY oct': 'H1',
    'FIND Statistics': 'Statistics',
    'FIND RECORDTYPE Scene': 'Scene Board Slide',
    'FIND PROPERTY dur*': 'duration',
    'FIND Unheard of': '',
  });
  expect(['RECORD Scene', 'FILE', 'RECORD Page'].map((what) => archive.find(ADMIN, `COUNT ${what}`).count)).toEqual([
    9, 9, 9,
  ]);
});

test("users' records answer by subtype, unit, list, date and reference", async () => {
  expectAnswers((await testLab()).names, {
    'FIND Experiment': 'Experiment Fridge experiment E1 E2 E3',
    'FIND RECORD Fridge experiment': 'E3',
    'FIND RECORDTYPE WITH A PROPERTY voltage': 'Experiment Fridge experiment',
    'FIND RECORD WITH voltage': 'E1 E2',
    'FIND RECORD Experiment WITHOUT voltage': 'E3',
    "FIND RECORD Experiment WHICH DOESN'T HAVE A team": 'E2',
    'FIND RECORD Experiment WITH works IS NULL': 'E2',
    'FIND Experiment WITH voltage < 1': 'E2',
    'FIND Experiment WITH voltage = 1500mV': 'E1',
    'FIND Experiment WITH voltage = 0.3 V': 'E2',
    'FIND Experiment WITH temperature > 277 K': 'E3',
    'FIND Experiment WITH a > 2': 'E1',
    'FIND Experiment WITH works = false OR a = 3 AND tags = y': 'E1 E3',
    'FIND Experiment WITH done IN 2020 AND done >= 2020-01-07T00:00': 'E1 E2',
    'FIND Experiment WITH done > 2020': 'E3',
    'FIND Experiment WITH team = Bo': 'E1 E3',
    'FIND Experiment WITH Person WITH mentor.email LIKE bo@*': 'E1',
    'FIND Experiment WHICH REFERENCES Ada': 'E1',
    'FIND Person WHICH IS REFERENCED BY Person AS A mentor': 'Bo',
    'FIND Lecture WHICH IS REFERENCED BY AN Experiment WITH voltage': 'nov',
  });
});

test('a student learns nothing of a held lecture, a hidden scene, a hall or another course, by any way round', async () => {
  const { names, student, lecturer, archive, one } = await testLab();
  const answers = {
    'FIND RECORD Lecture': 'oct nov',
    'FIND RECORD Scene': 'oct-1 oct-2 nov-1 nov-2 nov-3 nov-4',
    'FIND RECORD Course': 'Statistics',
    'FIND RECORD Hall': '',
    'FIND Lecture WITH Hall': '',
    'FIND Lecture WITH Hall.name = H1': '',
    'FIND Course WHICH IS REFERENCED BY Lecture WITH title = Secret': '',
    'FIND Lecture WHICH IS REFERENCED BY Slide WITH text LIKE *answer*': '',
    'FIND RECORD Experiment': 'E2',
    'FIND RECORD Person': '',
  };
  expectAnswers(names, answers, student);
  expect(archive.find(student, 'COUNT FILE').count).toBe(6);
  expect(
    archive.read(
      student,
      ['held', 'held-1', 'nov-5', 'algebra', 'H1', 'E3'].map((name) => one(name).id),
    ),
  ).toEqual([]);
  expect((await answerQuery(archive, student, 'SELECT Hall, Hall.name FROM nov')).rows).toEqual([[null, null]]);
  expectAnswers(names, { 'FIND RECORD Experiment': 'E2 E3', 'FIND RECORD Person': 'Bo' }, lecturer);
});

test('a record about a held lecture stays hidden when that lecture is deleted', async () => {
  const { store, insert, names, student, one } = await testLab();
  insert([
    recordOf('Person', 'Cy', { Course: 'Statistics', Lecture: 'held' }),
    recordOf('Person', 'Di', { Course: 'Statistics' }),
  ]);
  store.lectures.delete(one('held').id);
  expect(names('FIND RECORD Person', student)).toEqual(['Di']);
  expect(names('FIND RECORD Person WITH Lecture')).toEqual([]);
});

test('SELECT follows references, and puts a shared unit into the heading', async () => {
  const { archive } = await testLab();
  const table = async (query: string) => {
    const { columns, rows } = await answerQuery(archive, ADMIN, query);
    return [columns, ...rows];
  };
  expect(await table('SELECT Lecture.Course.name, duration, parent FROM Slide WITH interest > 0.6')).toEqual([
    ['Lecture.Course.name', 'duration (s)', 'parent'],
    ['Statistics', 360, 'Slide'],
  ]);
  expect(await table('SELECT voltage, team.name FROM Experiment WITH voltage > 0')).toEqual([
    ['voltage', 'team.name'],
    ['1.5 V', ['Ada', 'Bo']],
    ['300 mV', null],
  ]);
});

test('an error points at its place, and says what to write', async () => {
  const { find } = await testArchive();
  expect(() => find('FIND Scene\nWITH intrest > 1')).toThrow(
    'query:2:6  there is no property "intrest": try interest, or see FIND PROPERTY\n  WITH intrest > 1\n       ^',
  );
  expect(() => find('FIND Scene WITH duration >')).toThrow('query:1:27  the query ends too early: write a value');
  expect(() => find('FIND Scene WITH (marked = TRUE')).toThrow(/query:1:31 .*"\)"/);
  expect(() => find('FIND Scene WITH duration > 5 kg')).toThrow('query:1:30  "kg" does not fit');
  expect(() => find('FIND Scene WITH interest > 0,5')).toThrow('is not a number');
  expect(() => find('FIND Scene WITH date IN 2026-02-30')).toThrow('query:1:25  "2026-02-30" is not a date');
  expect(() => find('FIND Scene WITH text = "open')).toThrow('query:1:24  this quote is never closed');
  expect(() => find('DROP TABLE scenes')).toThrow('write FIND, COUNT or SELECT');
});

test('a query past a limit is refused, and one at the limit is answered', async () => {
  const { find, student } = await testArchive();
  expect(() => find(`FIND Scene WITH ${'('.repeat(3000)}`)).toThrow('limit of 16 levels');
  expect(() => find(`FIND Scene WITH ${'Lecture.'.repeat(400)}title`)).toThrow('limit of 16 levels');
  expect(() => find(`FIND ${'x'.repeat(5000)}`)).toThrow('limit of 4000 letters');
  expect(() => find(`FIND ENTITY${' WHICH IS REFERENCED BY ENTITY'.repeat(15)}`)).toThrow('limit of 400 conditions');
  const thereAndBack = ' WHICH IS REFERENCED BY Scene WHICH REFERENCES Lecture'.repeat(7);
  expect(find(`FIND Lecture${thereAndBack} WITH Course = Statistics`, student)).toHaveLength(2);
});

test('whatever is typed is answered or refused as input, and a value is never more than text', async () => {
  const { archive, student, names } = await testLab();
  const words =
    `WITH WHICH AND OR NOT ( ) . = < != LIKE IN REFERENCES IS NULL STORED AT AS A Scene Lecture Person Page FILE RECORD
    team voltage name id path size date state 5 2026 mV * " ' ; -- % ü TRUE`.split(/\s+/);
  const tails = fc.array(fc.constantFrom(...words, 'IS REFERENCED BY'), { maxLength: 6 });
  const heads = fc.constantFrom('FIND', 'FIND ENTITY WITH', 'COUNT Scene WITH', 'FIND Experiment WHICH');
  const isHandled = (head: string, tail: string[]) => {
    try {
      return archive.find(student, [head, ...tail].join(' ')).count >= 0;
    } catch (error) {
      if (error instanceof InputError) return true;
      throw error;
    }
  };
  fc.assert(fc.property(heads, tails, isHandled), { seed: 1, numRuns: 1500 });
  expect(names(`FIND Lecture WITH title = "x' OR 1=1 --"`)).toEqual([]);
});
