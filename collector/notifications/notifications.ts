import { Gauge } from 'prom-client';
import { migrate } from '../../common/index.js';
import type { Part } from '../context.js';
import { FORMAT } from './bookmark.js';
import { Notifier } from './notifier.js';
import { notificationSchema } from './settings.js';

/** MQTT is always told. An entry for it in the config only changes what of. */
export const notifications: Part = (app, context) => {
  const { store, config } = context;
  migrate(store.database, 'notifications', FORMAT);
  const hasMqtt = config.notifications.some(({ type }) => type === 'mqtt');
  const targets = hasMqtt
    ? config.notifications
    : [notificationSchema.parse({ type: 'mqtt' }), ...config.notifications];
  const notifiers = targets.map((target) => new Notifier(target, context));
  new Gauge({
    name: 'tafelbild_news_waiting',
    help: 'News that the slowest notification target has yet to be told',
    registers: [context.metrics],
    collect() {
      this.set(Math.max(...notifiers.map(({ waiting }) => waiting)));
    },
  });

  // Not before: the links in a notification need the server's port.
  app.addHook('onListen', async () => {
    for (const notifier of notifiers) notifier.start();
  });
  app.addHook('onClose', async () => {
    await Promise.all(notifiers.map((notifier) => notifier.close()));
  });
};
