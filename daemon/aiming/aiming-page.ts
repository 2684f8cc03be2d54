import type { Server } from 'node:http';
import { join } from 'node:path';
import { openCamera } from '../../capture/index.js';
import type { Log } from '../../common/index.js';
import type { DeviceConfig } from '../config.js';
import type { Gesture } from '../gpio/button.js';
import type { ButtonAndLed } from '../gpio/button-and-led.js';
import type { KnownRoom } from '../known-room.js';
import { MODEL_FOLDER } from '../places.js';
import { SECOND } from '../setting-types.js';
import { Door } from './door.js';
import type { PageState } from './messages.js';
import { roomRoutes } from './routes.js';
import { listen, listOrigins } from './server.js';
import { Viewfinder } from './viewfinder.js';

/** Seconds between stills at most: whoever turns a camera needs to see it move. */
const LIVE_INTERVAL = 1;
const LED_TEST_MS = 3 * SECOND;
/** Only for so long is a press a test. At any other time it starts a lecture, as the lecturer expects. */
const BUTTON_TEST_MS = 30 * SECOND;

export interface AimingOptions {
  data: string;
  config: DeviceConfig;
  knownRoom: KnownRoom;
  gpio: ButtonAndLed;
  /** In place of the config's. */
  port?: number;
  /** For a link that goes by way of the collector. */
  needsPress?: boolean;
  /** Told when its link has been used. */
  onChange?(): void;
  log: Log;
}

/** One opening of the aiming page, from its link to its end. The camera is left alone until a phone is let in. */
export class AimingPage {
  /** Resolves with the reason, once the port and the camera are free. */
  readonly closed: Promise<string>;
  readonly #door: Door;
  readonly #viewfinder: Viewfinder;
  #server?: Server;
  #origins: string[] = [];
  #buttonTest: { until: number; heard?: Gesture } = { until: 0 };
  #end: (reason: string) => void = () => {};

  static async open(options: AimingOptions): Promise<AimingPage> {
    const page = new AimingPage(options);
    await page.#listen().catch(async (error) => {
      await page.close('it cannot listen');
      throw error;
    });
    return page;
  }

  private constructor(private readonly options: AimingOptions) {
    const { data, config, knownRoom, needsPress = false, onChange, log } = options;
    const interval = Math.min(LIVE_INTERVAL, config.camera.interval);
    // A camera that is asked more often than it refreshes is not frozen.
    const camera = openCamera(config.camera.url, { ...config.camera, interval, frozenAfter: 0, log });
    const survey = { provider: config.provider, mirror: config.camera.mirror, modelFolder: join(data, MODEL_FOLDER) };
    this.#viewfinder = new Viewfinder({ camera, knownRoom, survey });
    this.#door = new Door({
      needsPress,
      onTimeUp: (reason) => this.close(reason),
      onChange: () => {
        if (this.#door.is === 'open') this.#viewfinder.start();
        log.info({ is: this.#door.is }, 'a browser has come to the aiming page');
        onChange?.();
      },
    });
    this.closed = new Promise<string>((resolve) => (this.#end = resolve)).then((reason) => this.#shutDown(reason));
  }

  /** One for each network, all with the same token. None once that is used. */
  get links(): string[] {
    const { token } = this.#door;
    return token ? this.#origins.map((origin) => `${origin}/?token=${token}`) : [];
  }

  /** Tells whether the gesture was meant for this page. */
  takes(gesture: Gesture): boolean {
    if (gesture === 'long press') void this.close('the button was held');
    else if (performance.now() < this.#buttonTest.until) this.#buttonTest = { until: 0, heard: gesture };
    else return this.#door.press();
    return true;
  }

  /** Nobody is let in from this moment. */
  close(reason: string): Promise<string> {
    this.#door.lock();
    this.#end(reason);
    return this.closed;
  }

  async #listen(): Promise<void> {
    const { config, knownRoom, gpio, port = config.aiming.port, log } = this.options;
    const routes = {
      ...roomRoutes(this.#viewfinder, knownRoom),
      'GET /api/state': () => this.#describe(),
      'POST /api/led': () => gpio.led?.interrupt(true, LED_TEST_MS),
      'POST /api/button': () => {
        this.#buttonTest = { until: performance.now() + BUTTON_TEST_MS };
      },
      // The answer goes out first.
      'POST /api/close': () => void setImmediate(() => this.close('it was closed from the phone')),
    };
    this.#server = await listen({ door: this.#door, routes, host: config.aiming.host, port, log });
    this.#origins = listOrigins(this.#server);
    log.info({ addresses: this.#origins }, 'the aiming page is open');
  }

  #describe(): PageState {
    const { config, gpio } = this.options;
    const { frame, cameraFault, surveyFault, isSurveying, draft } = this.#viewfinder;
    const { until, heard } = this.#buttonTest;
    return {
      hall: config.device,
      secondsLeft: this.#door.secondsLeft,
      needsPress: this.#door.is !== 'open',
      frame,
      problem: cameraFault ?? surveyFault,
      isSurveying,
      room: draft?.describe(),
      gpio: { isWorking: gpio.isWorking(), text: gpio.describe(), isListening: performance.now() < until, heard },
    };
  }

  async #shutDown(reason: string): Promise<string> {
    this.#server?.close().closeAllConnections();
    await this.#viewfinder.close();
    this.options.log.info({ reason }, 'the aiming page has closed');
    return reason;
  }
}
