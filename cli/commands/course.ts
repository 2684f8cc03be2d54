import type { Command } from 'commander';
import { ADMIN, type AdminOptions, asAdmin } from '../../collector/index.js';
import { InputError } from '../../common/index.js';
import { numberIn } from '../arguments.js';
import { onDataFolder } from '../collector-options.js';

const linkNumber = numberIn({ min: 1, max: 2 ** 53, whole: true }, 'Use the number that "course links" shows.');

/** Names come from calendars, and must not steer the terminal. */
const printRow = (...cells: unknown[]): void =>
  console.log(cells.map((cell) => String(cell).replace(/\p{Cc}/gu, ' ')).join('\t'));

function list(options: AdminOptions): void {
  for (const { key, name, holds } of asAdmin(options, ({ store }) => store.courses.list(ADMIN))) {
    printRow(key, holds ? 'held' : 'open', name);
  }
}

function link(name: string, options: AdminOptions & { lecturer?: boolean; label?: string; json?: boolean }): void {
  asAdmin(options, (admin) => {
    if (!admin.store.courses.get(ADMIN, name) && name.trim())
      console.error(`${name} is a new course: the timetable must spell it the same.`);
    const course = admin.course(name, { mayCreate: true });
    const pass = admin.issue(options.lecturer ? 'lecturer' : 'student', course, options.label);
    console.log(options.json ? JSON.stringify(pass) : pass.url);
  });
}

function links(name: string, options: AdminOptions): void {
  asAdmin(options, (admin) => {
    for (const { id, role, issuedMs, token, label } of admin.credentials.passesOf(admin.course(name).id)) {
      printRow(
        id,
        role,
        new Date(issuedMs).toISOString().slice(0, 10),
        token ? admin.linkOf(token) : '(not kept)',
        label,
      );
    }
  });
}

function withdraw(id: number, options: AdminOptions): void {
  const wasThere = asAdmin(options, ({ credentials }) => credentials.withdrawPass(id));
  if (!wasThere) throw new InputError(`there is no link ${id}: see "tafelbild course links"`);
  console.log(`Link ${id} is withdrawn.`);
}

function hold(name: string, options: AdminOptions & { off?: boolean }): void {
  asAdmin(options, (admin) => admin.store.courses.setHolds(admin.course(name, { mayCreate: true }).id, !options.off));
  console.log(`New notebooks of ${name} ${options.off ? 'are shown at once' : 'wait until they are released'}.`);
}

export function define(command: Command): void {
  const add = (usage: string, summary: string): Command => onDataFolder(command.command(usage).description(summary));
  add('list', 'list the courses').action(list);
  add('link <course>', 'make a link for students, or for a lecturer')
    .option('--lecturer', 'it may also title, release, hide and delete')
    .option('--label <text>', 'a reminder of whom it was given to')
    .option('--json', 'print its number and token as well')
    .action(link);
  add('links <course>', "list a course's links").action(links);
  add('withdraw', 'end a link at once').argument('<number>', 'as "links" shows it', linkNumber).action(withdraw);
  add('hold <course>', 'keep new notebooks from students until a lecturer releases them')
    .option('--off', 'show them at once again')
    .action(hold);
}
