import { createChildLog, paceGarbageCollector, serve } from '../common/index.js';
import type { DeviceOptions, Listener, openDevice } from './recording-device.js';

paceGarbageCollector({ megabytes: 32 });

let device: Awaited<ReturnType<typeof openDevice>>;

const methods = {
  async open(options: DeviceOptions, level: string) {
    const listener: Listener = { say: parent.say.asEvent, scanned: parent.scanned.asEvent, take: parent.take.asEvent };
    // Only now, so that the parent is told of a native module that cannot be loaded.
    const { openDevice } = await import('./recording-device.js');
    device = await openDevice({ ...options, log: createChildLog(level, parent.log.asEvent) }, listener);
    return device.facts;
  },
  follow: (options: Parameters<typeof device.follow>[0]) => device.follow(options),
};

export type ChildMethods = typeof methods;

const parent = serve<Listener & { log(line: string): void }>(methods);
