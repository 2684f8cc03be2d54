import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { type Camera, openCamera } from '../capture/index.js';
import { checked, type Log, lockFolder } from '../common/index.js';
import { ModelStore } from '../inference/index.js';
import {
  commandSchema,
  type DeviceCommand,
  openOutbox,
  openUplink,
  type SentSettings,
  UnreadableFiles,
  type Uplink,
} from '../sync/index.js';
import { Aiming } from './aiming/aiming.js';
import { Clock } from './clock.js';
import { composeStatus, type DaemonParts } from './compose-status.js';
import type { DeviceConfig } from './config.js';
import { serveControl } from './control.js';
import type { Gesture } from './gpio/button.js';
import { type ButtonAndLed, openButtonAndLed } from './gpio/button-and-led.js';
import { commandFor } from './gpio/gestures.js';
import { isRoomy, measureDisk } from './health.js';
import { KnownRoom } from './known-room.js';
import { Hall } from './lecture/hall.js';
import { KeptStills } from './lecture/kept-stills.js';
import { setUpPipelines } from './lecture/pipeline-process.js';
import { MODEL_FOLDER } from './places.js';
import { RemoteSettings } from './remote-settings.js';
import { MINUTE, SECOND } from './setting-types.js';
import type { Status } from './status.js';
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

const aimingRequest = z.object({ port: z.int().min(0).max(65_535).optional() });

/** The device: it joins the hall to its button, its socket, its timetable and the broker. */
export class Daemon {
  readonly #closers: (() => unknown)[] = [];
  readonly #parts: DaemonParts;
  #camera: Camera;
  #aiming?: Aiming;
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
    const models = new ModelStore(join(data, MODEL_FOLDER));
    const unreadable = new UnreadableFiles(data, log);
    const settings = new RemoteSettings(config, { data, unreadable, log });
    const knownRoom = new KnownRoom({ data, config, unreadable, log });
    this.#camera = cameraFor(settings.config, log);
    const clock = new Clock(root);
    const timetable = new Timetable(settings.config.timetable, { data, unreadable, log });
    const outbox = openOutbox(join(data, 'outbox'), { unreadable, log });
    closers.push(() => outbox.close());
    const uplink = openUplink({
      ...config,
      broker: config.broker.url,
      tls: config.broker.tls,
      outbox,
      onCommand: (command) => this.obey(command, 'MQTT'),
      onModel: (model) => models.receive(model).then(() => this.#show()),
      onSettings: (sent) => void this.#takeSettings(sent).catch((error) => log.warn(error)),
      log,
    });
    closers.push(() => drainAndClose(uplink));
    const hasRoom = (): boolean => isRoomy(measureDisk(data), config);
    const keptStills = new KeptStills({
      folder: join(data, 'stills'),
      keepMs: config.keepStills,
      hasRoom,
      knownRoom,
      log,
    });
    closers.push(() => keptStills.close());
    const hall = new Hall({
      ...setUpPipelines({ settings, knownRoom, models, log }),
      data,
      config,
      clock,
      timetable,
      camera: () => ({ camera: this.#camera, interval: settings.config.camera.interval }),
      outbox,
      liveLink: config.live ? uplink : undefined,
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
    closers.push(() => hall.close());
    closers.push(() => timetable.close());
    closers.push(() => settings.close());
    this.#parts = { settings, knownRoom, unreadable, clock, timetable, models, outbox, uplink, hall };
    hall.on('changed', () => this.#show()).on('marked', () => this.#gpio?.led?.blinkOnce());
    timetable.on('changed', () => hall.review());
    timetable.restart();
  }

  /** Throws to say why a command cannot be carried out. Starting twice, or stopping twice, is no error. */
  async obey({ command, title, course }: DeviceCommand, from: string): Promise<void> {
    if (command === 'status') return this.#show();
    this.options.log.info({ command, from }, 'a command has come');
    if (command === 'start')
      this.#parts.hall.start({ title: title?.trim() || undefined, course: course?.trim() || undefined });
    else if (command === 'stop') this.#parts.hall.stop(`told to, through ${from}`);
    else if (command === 'rollback') await this.#parts.models.goBack();
    else this.#parts.hall[command]();
    this.#show();
  }

  status(): Status {
    const isAiming = this.#aiming?.isOpen ?? false;
    return composeStatus(this.#parts, { ...this.options, gpio: this.#gpio, cameraFault: this.#cameraFault, isAiming });
  }

  /** For the watchdog. A camera that fails is no reason to restart, since it is tried again anyway. */
  isProgressing(): boolean {
    return this.#parts.hall.recorders.every(({ busyFor }) => busyFor < STUCK_MS);
  }

  /** An open lecture stays open, and goes on when the daemon is back. */
  close(): Promise<void> {
    return closeAll(this.#closers);
  }

  async #listen(): Promise<void> {
    const { data, config, root, log } = this.options;
    const gpio = await openButtonAndLed({ wiring: config.gpio, root, log, onGesture: (made) => this.#answer(made) });
    this.#gpio = gpio;
    const aiming = new Aiming({
      data,
      ...this.#parts,
      gpio,
      isLectureOpen: () => this.#parts.hall.open !== undefined,
      onChange: () => this.#show(),
      log,
    });
    this.#aiming = aiming;
    const control = await serveControl(data, {
      answer: async (sent) => {
        const command = checked(sent, 'The command', commandSchema);
        await this.obey(command, 'the socket');
        if (command.command === 'stop' || command.command === 'pause') await this.#settled();
        return this.status();
      },
      openAimingPage: (sent) => aiming.open(checked(sent, 'The request', aimingRequest)),
    });
    const ticker = setInterval(() => this.#tick(), TICK_MS);
    // The LED goes dark last, when the camera is known to be off.
    this.#closers.splice(1, 0, gpio.close);
    this.#closers.push(
      control.close,
      () => aiming.close(),
      () => clearInterval(ticker),
    );
    this.#show();
  }

  #tick(): void {
    if (this.#parts.clock.hasChanged()) {
      this.options.log.info({ clock: this.#parts.clock.state }, 'the clock has been set');
      this.#parts.hall.redate();
      this.#parts.timetable.restart();
    }
    this.#parts.hall.review();
  }

  #answer(gesture: Gesture): void {
    if (this.#aiming?.takes(gesture)) return;
    const command = commandFor(gesture, this.#parts.hall.open?.facts.is);
    if (command) this.obey({ command }, 'the button').catch((error) => this.options.log.warn(error));
  }

  /** The timetable holds at once, and the rest from the next lecture. */
  async #takeSettings(sent: SentSettings): Promise<void> {
    const { settings, timetable } = this.#parts;
    if ((await settings.take(sent)) && this.#closers.length > 0) {
      timetable.change(settings.config.timetable);
      this.#camera = cameraFor(settings.config, this.options.log);
    }
    this.#show();
  }

  async #settled(): Promise<void> {
    const waited = [...this.#parts.hall.recorders];
    const isSettled = (): boolean =>
      waited.every((each) => each.isFinished || (each.lecture.facts.is !== 'stopped' && each.hasCaughtUp));
    for (const since = performance.now(); !isSettled() && performance.now() - since < SETTLE_MS; ) {
      await sleep(20, undefined, { ref: false });
    }
  }

  #show(): void {
    if (this.#closers.length === 0) return;
    this.#aiming?.review();
    const status = this.status();
    const { device, lengthenedInterval, finishing, connected, gpio, isGpioWorking, next, ...report } = status;
    if (status.fault !== this.#loggedFault) this.options.log.warn(status.fault ?? 'The fault is over');
    this.#loggedFault = status.fault;
    this.#gpio?.led?.show(status.isAiming ? 'aiming' : status.state);
    this.#parts.uplink.reportStatus(report);
    this.#parts.uplink.offerAimingLinks(this.#aiming?.linksForCollector ?? []);
  }
}

const cameraFor = ({ camera }: DeviceConfig, log: Log): Camera => openCamera(camera.url, { ...camera, log });

async function drainAndClose(uplink: Uplink): Promise<void> {
  const patience = sleep(DRAIN_MS, undefined, { ref: false });
  if (uplink.connected) await Promise.race([uplink.drained(), patience]);
  await uplink.close();
}

async function closeAll(closers: (() => unknown)[]): Promise<void> {
  for (const close of closers.splice(0).reverse()) await close();
}
