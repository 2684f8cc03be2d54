import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../common/index.js';
import { hallAddress, hallKey } from '../../../sync/index.js';
import { USUAL_WEB_PORT } from '../../addresses.js';
import { type CollectorConfig, readCollectorConfig } from '../../config.js';
import { joinLink } from '../../links.js';
import { ADMIN, type Course, DATABASE_FILE, Store } from '../../store/index.js';
import { rightsOf } from './broker-rights.js';
import { type BrokerRole, type CourseRole, Credentials } from './credentials.js';
import { type Enrolment, enrol, revoke } from './enrolment.js';

export interface AdminOptions {
  data: string;
  config?: string;
  /** Whether the data folder may be new. */
  mayCreate?: boolean;
}

/** What an admin does at the command line. It works on the data folder, whether or not the collector runs. */
class Admin {
  readonly store: Store;
  readonly credentials: Credentials;
  readonly config: CollectorConfig;

  constructor({ data, config, mayCreate }: AdminOptions) {
    if (!mayCreate && !existsSync(join(data, DATABASE_FILE))) {
      throw new InputError(`${data} is not a collector's data folder: check --data`);
    }
    this.config = readCollectorConfig(data, config);
    this.store = new Store(data, this.config);
    this.credentials = new Credentials(this.store);
  }

  enrol(name: string, { site, as: role }: { site?: string; as: BrokerRole }): Enrolment {
    return enrol(this, hallAddress(name, site), role);
  }

  revoke(name: string, site?: string): void {
    revoke(this, site === undefined ? name.normalize() : hallKey(hallAddress(name, site)));
  }

  /** The contents of Mosquitto's `password_file` and `acl_file`, with the same rights as on the embedded broker. */
  mosquittoFiles(): { passwords: string; acl: string } {
    const logins = this.credentials.logins();
    const blocks = logins.map((login) => {
      const { read, write } = rightsOf(login, this.store, this.config.sites);
      const lines = [...read.map((topic) => `topic read ${topic}`), ...write.map((topic) => `topic write ${topic}`)];
      return `\nuser ${login.username}\n${lines.join('\n')}\n`;
    });
    return {
      passwords: logins.map(({ username, mosquittoHash }) => `${username}:${mosquittoHash}\n`).join(''),
      acl: `# Written by "tafelbild mosquitto". Changes here are lost when it runs again.\n${blocks.join('')}`,
    };
  }

  /** With `mayCreate`, a course can be set up before its first lecture. */
  course(name: string, { mayCreate = false } = {}): Course {
    const known = this.store.courses.get(ADMIN, name);
    if (known) return known;
    if (mayCreate && name.trim()) return this.store.courses.ensure(name);
    throw new InputError(`there is no course ${JSON.stringify(name)}: see "tafelbild course list"`);
  }

  issue(role: CourseRole, course: Course, label?: string): { id: number; token: string; url: string } {
    const pass = this.credentials.issuePass(role, course.id, label);
    return { ...pass, url: this.linkOf(pass.token) };
  }

  linkOf(token: string): string {
    const base =
      this.config.web.url?.replace(/\/+$/, '') ??
      this.credentials.recall('url') ??
      `http://127.0.0.1:${USUAL_WEB_PORT}`;
    return joinLink(base, token);
  }
}

/** Opens the data folder for the length of one job. */
export function asAdmin<Result>(options: AdminOptions, job: (admin: Admin) => Result): Result {
  const admin = new Admin(options);
  try {
    return job(admin);
  } finally {
    admin.store.close();
  }
}
