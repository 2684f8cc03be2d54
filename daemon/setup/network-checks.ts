import { pino } from 'pino';
import { isoOf } from '../../capture/index.js';
import { messageOf } from '../../common/index.js';
import { Connection, hallTopic } from '../../sync/index.js';
import type { DeviceConfig } from '../config.js';
import { DAY, SECOND } from '../setting-types.js';
import { fetchCalendar } from '../timetable/feed.js';
import { weeklySlots } from '../timetable/weekly.js';
import { zoneOrLocal } from '../timetable/zone.js';
import { type Finding, failed, ok, skipped, warning } from './finding.js';

const BROKER_SECONDS = 10;
const DAYS_AHEAD = 14;

const BROKER_FIXES: [RegExp, string][] = [
  [/authori|password|credentials/i, 'run "tafelbild enrol" on the collector, and copy what it prints into the config'],
  [/cert/i, "name the broker's authority in broker.tls.ca, and use the host name that is in its certificate"],
  [/./, 'check broker.url and the firewall, and that mqtt.host on the collector is not 127.0.0.1'],
];

/** Logs in and subscribes as the device does, but under another client id, so that a running daemon keeps its link. */
export async function checkBroker({ broker, device, site }: DeviceConfig): Promise<Finding> {
  let connection: Connection | undefined;
  let timer: NodeJS.Timeout | undefined;
  const cause = await new Promise<string | undefined>((resolve) => {
    timer = setTimeout(resolve, BROKER_SECONDS * SECOND, `no answer within ${BROKER_SECONDS} s`);
    // A connection never fails. It tries on, and tells its log why.
    const log = pino({ level: 'warn' }, { write: (line) => resolve(JSON.parse(line).cause) });
    const subscriptions = [hallTopic({ device, site }, 'down/#')];
    const onReady = (): void => resolve(undefined);
    connection = new Connection({ broker: broker.url, tls: broker.tls, log }, { subscriptions, onReady });
  }).catch(messageOf);
  clearTimeout(timer);
  await connection?.close();
  const { host } = new URL(broker.url);
  if (cause === undefined) return ok('Broker', `${host} lets ${device} in`);
  return failed('Broker', `${host}: ${cause}`, BROKER_FIXES.find(([pattern]) => pattern.test(cause))?.[1]);
}

export async function checkTimetable({ timetable }: DeviceConfig): Promise<Finding> {
  const { calendar, weekly, ...filter } = timetable;
  if (calendar === undefined && weekly.length === 0) return skipped('Timetable', 'none: lectures start by the button');
  const period = { from: Date.now(), to: Date.now() + DAYS_AHEAD * DAY };
  try {
    const reading = calendar === undefined ? undefined : await fetchCalendar(calendar, { filter, period });
    const slots = [...weeklySlots(weekly, zoneOrLocal(filter.timeZone), period), ...(reading?.slots ?? [])];
    const [next] = slots.sort((a, b) => a.start - b.start);
    if (!next) {
      const fix = 'if it is term time, check that timetable.room names the hall as the calendar does';
      return warning('Timetable', `no lecture in the next ${DAYS_AHEAD} days`, fix);
    }
    const start = isoOf({ seconds: next.start / SECOND, dated: true });
    const text = `${slots.length} in the next ${DAYS_AHEAD} days, first ${JSON.stringify(next.title)} at ${start}`;
    const [problem] = reading?.warnings ?? [];
    return problem ? warning('Timetable', `${text}. ${problem}`, 'correct that event') : ok('Timetable', text);
  } catch (error) {
    return failed('Timetable', messageOf(error));
  }
}
