import { InputError, messageOf } from '../../common/index.js';
import type { Gesture } from '../gpio/button.js';
import type { AimingOptions, AimingPage } from './aiming-page.js';

const IN_USE = 'A lecture is open, and has the camera: stop it first';

interface Parts extends Pick<AimingOptions, 'data' | 'knownRoom' | 'log'> {
  settings: Pick<AimingOptions, 'config'>;
  gpio: AimingOptions['gpio'];
  isLectureOpen(): boolean;
  /** Told when the page opens, is entered or closes. */
  onChange(): void;
}

/** The daemon's aiming page, which is closed unless someone at the device opens it, and always gives way to a lecture. */
export class Aiming {
  #page?: AimingPage;
  #isByButton = false;
  #opening: Promise<unknown> = Promise.resolve();

  constructor(private readonly parts: Parts) {}

  get isOpen(): boolean {
    return this.#page !== undefined;
  }

  /** A button cannot show a link, so the collector does. One from `tafelbild room` never leaves the device. */
  get linksForCollector(): string[] {
    return (this.#isByButton && this.#page?.links) || [];
  }

  /** Closes a page that is open already. */
  open(how: Pick<AimingOptions, 'port' | 'needsPress'>): Promise<AimingPage> {
    const opened = this.#opening.then(() => this.#open(how));
    this.#opening = opened.catch(() => undefined);
    return opened;
  }

  /** Tells whether the gesture was meant for the page. */
  takes(gesture: Gesture): boolean {
    const { isLectureOpen, log } = this.parts;
    if (this.#page) return this.#page.takes(gesture);
    if (gesture !== 'long press' || isLectureOpen()) return false;
    this.open({ needsPress: true }).catch((error) => log.warn(messageOf(error)));
    return true;
  }

  /** To be called whenever a lecture may have begun. */
  review(): void {
    if (this.parts.isLectureOpen()) void this.#page?.close('a lecture has begun');
  }

  async close(): Promise<void> {
    await this.#opening;
    await this.#page?.close('the daemon is shutting down');
  }

  async #open(how: Pick<AimingOptions, 'port' | 'needsPress'>): Promise<AimingPage> {
    const { settings, isLectureOpen, onChange } = this.parts;
    if (isLectureOpen()) throw new InputError(IN_USE);
    await this.#page?.close('it was opened anew');
    const { AimingPage } = await import('./aiming-page.js');
    const page = await AimingPage.open({ ...this.parts, ...how, config: settings.config });
    [this.#page, this.#isByButton] = [page, how.needsPress === true];
    void page.closed.then(() => {
      if (this.#page === page) this.#page = undefined;
      onChange();
    });
    onChange();
    return page;
  }
}
