import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isoOf, openCamera } from '../capture/index.js';
import { checked, type Log, lockFolder } from '../common/index.js';
import { ModelStore } from '../inference/index.js';
import {
  commandSchema,
  type DeviceCommand,
  type Outbox,
  openOutbox,
  openUplink,
  UnreadableFiles,
  type Uplink,
} from '../sync/index.js';
import { Clock } from './clock.js';
import type { DeviceConfig } from './config.js';
import { serveControl } from './control.js';
import type { Gesture } from './gpio/button.js';
import { type ButtonAndLed, openButtonAndLed } from './gpio/button-and-led.js';
import { MEGABYTE, measureDisk, readTemperature } from './health.js';
import { Hall } from './lecture/hall.js';
import { KeptStills } from './lecture/kept-stills.js';
import { setUpPipelines } from './lecture/pipeline-process.js';
import { MODEL_FOLDER } from './places.js';
import { MINUTE, SECOND } from './setting-types.js';
import { gigabytes, type Status } from './status.js';
import { Timetable } from './timetable/timetable.js';

export interface DaemonOptions {
  data: string;
  config: DeviceConfig;
  log: Log;
  /** Where `/sys` and `/run` are looked for. */
  root?: string;
}

const TICK_MS = SECOND;
/** So long a `stop` or a `pause` at the socket waits for the stills that were taken before it. */
const SETTLE_MS = 20 * SECOND;
/** Many times what the slowest board needs for a survey. A pipeline that takes longer hangs. */
const STUCK_MS = 3 * MINUTE;
/** At shutdown, so long the outbox gets to empty. */
const DRAIN_MS = 3 * SECOND;

/** What each gesture means, by the state of the lecture. */
const GESTURES: Record<'idle' | 'recording' | 'paused', Partial<Record<Gesture, DeviceCommand['command']>>> = {
  idle: { press: 'start', 'double press': 'start' },
  recording: { press: 'stop', 'double press': 'mark', hold: 'pause' },
  paused: { press: 'resume', 'double press': 'resume', hold: 'resume' },
};

/** The device: it joins the hall to its button, its socket, its timetable and the broker. */
export class Daemon {
  readonly #closers: (() => unknown)[] = [];
  readonly #clock: Clock;
  readonly #timetable: Timetable;
  readonly #models: ModelStore;
  readonly #unreadable: UnreadableFiles;
  readonly #outbox: Outbox;
  readonly #uplink: Uplink;
  readonly #hall: Hall;
  #gpio?: ButtonAndLed;
  #cameraFault?: string;
  #loggedFault?: string;

  /** Resolves when it takes commands. Neither the broker, the camera nor the calendar need be there for that. */
  static async start(options: DaemonOptions): Promise<Daemon> {
    const closers: (() => unknown)[] = [lockFolder(options.data, 'daemon').release];
    try {
      const daemon = new Daemon({ root: '/', ...options }, closers);
      await daemon.#listen();
      return daemon;
    } catch (error) {
      await closeAll(closers);
      throw error;
    }
  }

  private constructor(
    private readonly options: Required<DaemonOptions>,
    closers: (() => unknown)[],
  ) {
    const { data, config, log, root } = options;
    this.#closers = closers;
    this.#models = new ModelStore(join(data, MODEL_FOLDER));
    const camera = openCamera(config.camera.url, { ...config.camera, log });
    const unreadable = new UnreadableFiles(data, log);
    const pipelines = setUpPipelines({ data, config, models: this.#models, unreadable, log });
    this.#unreadable = unreadable;
    this.#clock = new Clock(root);
    this.#timetable = new Timetable(config.timetable, { data, unreadable, log });
    this.#outbox = openOutbox(join(data, 'outbox'), { unreadable, log });
    closers.push(() => this.#outbox.close());
    this.#uplink = openUplink({
      ...config,
      broker: config.broker.url,
      tls: config.broker.tls,
      outbox: this.#outbox,
      onCommand: (command) => this.obey(command, 'MQTT'),
      onModel: (model) => this.#models.receive(model).then(() => this.#show()),
      log,
    });
    closers.push(() => this.#closeUplink());
    const hasRoom = (): boolean => this.#hasRoom(measureDisk(data));
    const keptStills = new KeptStills({ folder: join(data, 'stills'), keepMs: config.keepStills, hasRoom, log });
    closers.push(() => keptStills.close());
    this.#hall = new Hall({
      ...pipelines,
      data,
      config,
      clock: this.#clock,
      timetable: this.#timetable,
      camera,
      interval: config.camera.interval,
      outbox: this.#outbox,
      keptStills,
      unreadable,
      onCameraFault: (cause) => {
        if (cause === this.#cameraFault) return;
        this.#cameraFault = cause;
        this.#show();
      },
      onFault: () => this.#show(),
      log,
    });
    closers.push(() => this.#hall.close());
    closers.push(() => this.#timetable.close());
    this.#hall.on('changed', () => this.#show()).on('marked', () => this.#gpio?.led?.blinkOnce());
    this.#timetable.on('changed', () => this.#hall.review());
    this.#timetable.restart();
  }

  /** Throws to say why a command cannot be carried out. Starting twice, or stopping twice, is no error. */
  async obey({ command, title, course }: DeviceCommand, from: string): Promise<void> {
    if (command === 'status') return this.#show();
    this.options.log.info({ command, from }, 'a command has come');
    if (command === 'start')
      this.#hall.start({ title: title?.trim() || undefined, course: course?.trim() || undefined });
    else if (command === 'stop') this.#hall.stop(`told to, through ${from}`);
    else if (command === 'rollback') await this.#models.goBack();
    else this.#hall[command]();
    this.#show();
  }

  status(): Status {
    const { data, config, root } = this.options;
    const { open, recorders, counts } = this.#hall;
    const disk = measureDisk(data);
    const cameraFault = open?.facts.is === 'recording' ? this.#cameraFault : undefined;
    const failures = [cameraFault, this.#outbox.fault, ...recorders.map(({ fault }) => fault)].filter(Boolean);
    const shortage = !this.#hasRoom(disk) && `The disk is full, with ${gigabytes(disk.freeBytes)} free: make room`;
    const faults = [shortage, ...failures, this.#timetable.trouble, this.#unreadable.fault];
    const finishing = recorders.filter(({ lecture, isFinished }) => lecture !== open && !isFinished).length;
    const next = this.#timetable.next();
    const usual = open ? 'recording' : 'idle';
    return {
      device: config.device,
      state: open?.facts.is === 'paused' ? 'paused' : failures.length > 0 ? 'faulty' : usual,
      fault: faults.filter(Boolean).join('; ') || undefined,
      lecture: open && { id: open.id, title: open.title },
      ...counts,
      finishing,
      unsent: this.#outbox.unsent() + finishing,
      setAside: this.#outbox.setAside(),
      connected: this.#uplink.connected,
      camera: this.#cameraFault ?? 'ok',
      gpio: this.#gpio?.describe() ?? 'not opened yet',
      isGpioWorking: this.#gpio?.isWorking() ?? false,
      clock: this.#clock.state,
      disk,
      temperatureCelsius: readTemperature(root),
      model: this.#models.describe(),
      next: next && { title: next.title, start: isoOf({ seconds: next.start / SECOND, dated: true }) },
    };
  }

  /** For the watchdog. A camera that fails is no reason to restart, since it is tried again anyway. */
  isProgressing(): boolean {
    return this.#hall.recorders.every(({ busyFor }) => busyFor < STUCK_MS);
  }

  /** An open lecture stays open, and goes on when the daemon is back. */
  close(): Promise<void> {
    return closeAll(this.#closers);
  }

  async #listen(): Promise<void> {
    const { data, config, root, log } = this.options;
    const gpio = await openButtonAndLed({ wiring: config.gpio, root, log, onGesture: (made) => this.#answer(made) });
    this.#gpio = gpio;
    const control = await serveControl(data, async (sent) => {
      const command = checked(sent, 'The command', commandSchema);
      await this.obey(command, 'the socket');
      if (command.command === 'stop' || command.command === 'pause') await this.#settled();
      return this.status();
    });
    const ticker = setInterval(() => this.#tick(), TICK_MS);
    // The LED goes dark last, when the camera is known to be off.
    this.#closers.splice(1, 0, gpio.close);
    this.#closers.push(control.close, () => clearInterval(ticker));
    this.#show();
  }

  #tick(): void {
    if (this.#clock.hasChanged()) {
      this.options.log.info({ clock: this.#clock.state }, 'the clock has been set');
      this.#hall.redate();
      this.#timetable.restart();
    }
    this.#hall.review();
  }

  #answer(gesture: Gesture): void {
    const is = this.#hall.open?.facts.is;
    const command = GESTURES[is === 'recording' || is === 'paused' ? is : 'idle'][gesture];
    if (command) this.obey({ command }, 'the button').catch((error) => this.options.log.warn(error));
  }

  async #settled(): Promise<void> {
    const waited = [...this.#hall.recorders];
    const isSettled = (): boolean =>
      waited.every((each) => each.isFinished || (each.lecture.facts.is !== 'stopped' && each.hasCaughtUp));
    for (const since = performance.now(); !isSettled() && performance.now() - since < SETTLE_MS; ) {
      await sleep(20, undefined, { ref: false });
    }
  }

  #show(): void {
    if (this.#closers.length === 0) return;
    const status = this.status();
    const { device, finishing, connected, clock, gpio, isGpioWorking, next, ...report } = status;
    if (status.fault !== this.#loggedFault) this.options.log.warn(status.fault ?? 'The fault is over');
    this.#loggedFault = status.fault;
    this.#gpio?.led?.show(status.state);
    this.#uplink.reportStatus(report);
  }

  #hasRoom({ freeBytes }: { freeBytes: number }): boolean {
    return freeBytes >= this.options.config.keepFreeMegabytes * MEGABYTE;
  }

  async #closeUplink(): Promise<void> {
    const patience = sleep(DRAIN_MS, undefined, { ref: false });
    if (this.#uplink.connected) await Promise.race([this.#uplink.drained(), patience]);
    await this.#uplink.close();
  }
}

async function closeAll(closers: (() => unknown)[]): Promise<void> {
  for (const close of closers.splice(0).reverse()) await close();
}
