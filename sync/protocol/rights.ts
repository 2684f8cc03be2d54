import { type HallAddress, HELLO_TOPIC, hallTopic, ROOT, SUMMARY_TOPIC, topicLevel } from './topics.js';

/** Topic filters that a client may subscribe to, and publish under. Both brokers go by these. */
export interface Rights {
  read: string[];
  write: string[];
}

export const HOME_ASSISTANT_ROOT = 'homeassistant';

export const ALL_RIGHTS: Rights = { read: ['#'], write: ['#'] };

export const rightsOfHall = (hall: HallAddress): Rights => ({
  read: [hallTopic(hall, 'down/#'), HELLO_TOPIC],
  write: [hallTopic(hall, 'up/#')],
});

/** Below each hall of the sites, or of all sites. */
export const everyHall = (sites: string[] | undefined, below: string): string[] =>
  (sites?.map(topicLevel) ?? ['+']).map((site) => `${ROOT}/${site}/+/${below}`);

export const rightsOfCollector = (sites?: string[]): Rights => ({
  read: [...everyHall(sites, 'up/#'), `${HOME_ASSISTANT_ROOT}/status`],
  write: [
    ...everyHall(sites, 'down/#'),
    ...everyHall(sites, 'news/#'),
    HELLO_TOPIC,
    SUMMARY_TOPIC,
    `${HOME_ASSISTANT_ROOT}/#`,
  ],
});

/** Home Assistant and its like: they follow the halls and press their buttons, but cannot send or overhear a page. */
export const rightsOfAutomation = (sites?: string[]): Rights => ({
  read: [
    ...['news/#', 'up/status', 'up/presence', 'up/response'].flatMap((below) => everyHall(sites, below)),
    SUMMARY_TOPIC,
    `${HOME_ASSISTANT_ROOT}/#`,
  ],
  write: [...everyHall(sites, 'down/command'), `${HOME_ASSISTANT_ROOT}/status`],
});

function meet([one, ...restOfOne]: string[], [other, ...restOfOther]: string[]): boolean {
  if (one === '#' || other === '#') return true;
  if (one === undefined || other === undefined) return one === other;
  return (one === other || one === '+' || other === '+') && meet(restOfOne, restOfOther);
}

/** Whether the topic matches one of the filters. For a subscription: whether any topic that it stands for does. */
export function matchesAny(topic: string, filters: string[]): boolean {
  const levels = topic.split('/');
  return filters.some((filter) => meet(levels, filter.split('/')));
}
