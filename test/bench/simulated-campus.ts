import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { asAdmin } from '../../collector/index.js';
import { freePort, startMosquitto } from '../support/brokers.js';
import { startTafelbild } from '../support/command.js';
import { simulatedHall } from './simulated-hall.js';

const COURSES = 200;
const PATIENCE_MS = 600_000;
export const TOKEN = 'benchmark';

/** Says whether it came true in time. */
export async function until(isTrue: () => unknown): Promise<boolean> {
  for (const end = performance.now() + PATIENCE_MS; !isTrue() && performance.now() < end; ) await pause(50);
  return Boolean(isTrue());
}

/** What a technician does for one site: a config, and a login for the collector, a listener and each hall. */
function enrolSite(data: string, site: string, devices: string[], port: number) {
  const configure = (url: string) =>
    writeFileSync(join(data, 'collector.yaml'), JSON.stringify({ sites: [site], broker: { url } }));
  asAdmin({ data, mayCreate: true }, () => configure(`mqtt://127.0.0.1:${port}`));
  return asAdmin({ data }, (admin) =>
    admin.store.tables.transaction(() => {
      configure(admin.enrol(`collector-${site}`, { as: 'collector' }).broker);
      const listener = admin.enrol(`listener-${site}`, { as: 'automation' }).broker;
      const logins = devices.map((device) => admin.enrol(device, { site, as: 'hall' }));
      return { site, data, listener, logins, files: admin.mosquittoFiles() };
    }),
  );
}

/** One Mosquitto with passwords and the generated ACL, a collector process for each site, and the halls. */
export async function simulatedCampus(siteNames: string[], hallCount: number) {
  const folder = mkdtempSync(join(tmpdir(), 'tafelbild-scale-'));
  const closers: (() => unknown)[] = [() => rmSync(folder, { recursive: true })];
  const close = async (): Promise<void> => {
    for (const closer of closers.reverse()) await closer();
  };
  try {
    const port = await freePort();
    const devices = Array.from({ length: hallCount }, (_, n) => `H${n}`);
    const sites = siteNames.map((site, at) =>
      enrolSite(
        join(folder, site),
        site,
        devices.filter((_, n) => n % siteNames.length === at),
        port,
      ),
    );
    for (const kind of ['passwords', 'acl'])
      writeFileSync(join(folder, kind), sites.map(({ files }) => files[kind]).join(''));
    const lines = [`password_file ${folder}/passwords`, `acl_file ${folder}/acl`, 'set_tcp_nodelay true'];
    closers.push((await startMosquitto(folder, { port, lines })).kill);

    const collectors = [];
    for (const site of sites) {
      const { child, output, exited } = startTafelbild(['collector', '--data', site.data, '--port', '0'], {
        env: { TAFELBILD_TOKEN: TOKEN },
      });
      closers.push(() => child.kill('SIGKILL') && exited);
      await until(() => output.stdout.includes('Admin token') || child.exitCode !== null);
      const [url] = /http:\S+/.exec(output.stdout) ?? [];
      if (!url) throw new Error(output.stderr);
      const peakBytes = () =>
        1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]);
      collectors.push({ ...site, url, peakBytes });
    }

    const halls = sites.flatMap(({ logins }) =>
      logins.map((login, n) => simulatedHall(login, `Course ${n % COURSES}`)),
    );
    closers.push(() => Promise.all(halls.map((hall) => hall.close())));
    const delivered = () => until(() => halls.every((hall) => hall.unsent() === 0));
    if (!(await delivered())) throw new Error('not all halls could begin their lecture');
    return { collectors, halls, delivered, close };
  } catch (error) {
    await close();
    throw error;
  }
}
