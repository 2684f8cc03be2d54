import sharp from 'sharp';
import { messageOf } from '../../common/index.js';
import { Connection, HOME_ASSISTANT_ROOT, hallTopic, MAX_CHUNK_BYTES, sha256Of } from '../../sync/index.js';
import type { Part } from '../context.js';
import { hallPath } from '../links.js';
import { ADMIN, type Hall, pageFile } from '../store/index.js';

const BIRTH_TOPIC = `${HOME_ASSISTANT_ROOT}/status`;
const LAST_PAGE = 'news/last-page';
/** The first of these widths at which the page fits one packet is taken. */
const PICTURE_WIDTHS = [960, 640, 400, 200];

const idOf = (hall: Hall): string => `tafelbild_${sha256Of(hall.key).slice(0, 16)}`;

function describeDevice(hall: Hall, url: string) {
  const id = idOf(hall);
  const component = (name: string, key: string, platform: string) => ({ p: platform, name, unique_id: `${id}_${key}` });
  const whileOnline = {
    availability_topic: hallTopic(hall, 'up/presence'),
    availability_template: "{{ 'online' if value_json['is'] == 'online' else 'offline' }}",
  };
  const button = (name: string, command: string) => ({
    ...component(name, command, 'button'),
    ...whileOnline,
    command_topic: hallTopic(hall, 'down/command'),
    payload_press: JSON.stringify({ command }),
  });
  return {
    dev: { identifiers: [id], name: `Tafelbild ${hall.key}`, configuration_url: url },
    o: { name: 'Tafelbild' },
    cmps: {
      state: {
        ...component('State', 'state', 'sensor'),
        ...whileOnline,
        state_topic: hallTopic(hall, 'up/status'),
        value_template: '{{ value_json.state }}',
      },
      page: {
        ...component('Last page', 'page', 'image'),
        image_topic: hallTopic(hall, LAST_PAGE),
        content_type: 'image/jpeg',
      },
      start: button('Start', 'start'),
      stop: button('Stop', 'stop'),
    },
  };
}

async function loadPicture(file: string): Promise<Uint8Array> {
  for (const width of PICTURE_WIDTHS) {
    const jpeg = await sharp(file)
      .resize(width, width, { fit: 'inside', withoutEnlargement: true })
      .jpeg({ quality: 70 })
      .toBuffer();
    if (jpeg.length <= MAX_CHUNK_BYTES) return jpeg;
  }
  return new Uint8Array();
}

/** Makes each hall a device in Home Assistant. It publishes how things stand, so there is nothing to queue. */
export const homeAssistant: Part = (app, { store, config, brokerAccess, publicUrl, log }) => {
  if (!config.homeAssistant) return;
  /** The halls that were announced, with the hash of the page that each shows. */
  const shown = new Map<number, string>();
  const stale = new Set<number>();
  let refreshing: Promise<void> | undefined;

  const lastPageOf = (hall: number): string =>
    store.tables.get<{ sha256: string }>(
      `SELECT sha256 FROM lectures JOIN scenes ON lecture = lectures.id JOIN pages ON pages.id = page
       WHERE hall = ? AND released AND NOT hidden ${config.holdNewCourses ? 'AND course IS NOT NULL' : ''}
       ORDER BY started_ms DESC, to_seconds DESC LIMIT 1`,
      hall,
    )?.sha256 ?? '';

  async function refresh(id: number): Promise<void> {
    const hall = store.halls.get(id);
    if (!hall) return;
    if (!shown.has(id)) {
      const discovery = JSON.stringify(describeDevice(hall, publicUrl() + hallPath(hall.key)));
      connection.publish(`${HOME_ASSISTANT_ROOT}/device/${idOf(hall)}/config`, discovery, { retain: true });
    }
    const sha256 = lastPageOf(id);
    if (shown.get(id) === sha256) return;
    shown.set(id, sha256);
    // An empty payload takes a page that was hidden or deleted out of the broker.
    const picture = sha256 && (await loadPicture(pageFile(store.folder, sha256)));
    connection.publish(hallTopic(hall, LAST_PAGE), picture, { retain: true });
  }

  async function refreshStale(): Promise<void> {
    await new Promise(setImmediate);
    for (const id of stale) {
      stale.delete(id);
      if (!connection.ready) continue;
      await refresh(id).catch((error) => log.warn({ cause: messageOf(error) }, 'could not tell Home Assistant'));
    }
    refreshing = undefined;
  }

  function touch(halls: number[]): void {
    for (const id of halls) stale.add(id);
    refreshing ??= refreshStale();
  }
  const touchAll = (): void => touch(store.halls.list().map(({ id }) => id));
  const touchLecture = (id: number): void => touch([store.lectures.get(ADMIN, id)?.hall ?? []].flat());
  const announceAll = (): void => {
    shown.clear();
    touchAll();
  };

  const connection = new Connection(brokerAccess, {
    subscriptions: [BIRTH_TOPIC],
    onReady: announceAll,
    onPacket: (_, payload, retained) => !retained && payload.toString() === 'online' && announceAll(),
  });
  for (const event of ['scene-stored', 'scene-edited', 'scene-deleted'] as const) {
    store.events.on(event, ({ lecture }: { lecture: number }) => touchLecture(lecture));
  }
  store.events.on('lecture-changed', ({ id }) => touchLecture(id));
  store.events.on('lecture-deleted', touchAll);
  store.events.on('hall-status', ({ id }) => shown.has(id) || touch([id]));
  app.addHook('onListen', async () => announceAll());
  app.addHook('onClose', async () => {
    await connection.close();
    await refreshing;
  });
};
