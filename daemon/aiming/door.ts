import { randomBytes, timingSafeEqual } from 'node:crypto';
import { sha256Of } from '../../sync/index.js';
import { MINUTE, SECOND } from '../setting-types.js';

/** How long each step may take: to follow the link, to press the button, and to aim the camera. */
const LIMITS = {
  closed: { ms: 10 * MINUTE, reason: 'its link was not used within 10 minutes' },
  ajar: { ms: 2 * MINUTE, reason: 'nobody pressed the button within 2 minutes' },
  open: { ms: 30 * MINUTE, reason: 'its 30 minutes are over' },
};

const newSecret = (): string => randomBytes(16).toString('base64url');

const matches = (secret: string | undefined, given: string): boolean =>
  secret !== undefined && timingSafeEqual(Buffer.from(sha256Of(secret)), Buffer.from(sha256Of(given)));

interface DoorOptions {
  /** For a token that has travelled: whoever comes with it must also show that they stand at the device. */
  needsPress: boolean;
  onChange(): void;
  onTimeUp(reason: string): void;
}

/** Lets one browser in, once, for a limited time. */
export class Door {
  /** Gone once it is used. */
  token?: string = newSecret();
  /** `ajar` while the browser that brought the token waits for the button. */
  is: keyof typeof LIMITS = 'closed';
  #pass?: string;
  #timer?: NodeJS.Timeout;
  #until = 0;

  constructor(private readonly options: DoorOptions) {
    this.#become('closed');
  }

  get secondsLeft(): number {
    return Math.max(0, Math.round((this.#until - performance.now()) / SECOND));
  }

  /** Trades the token for the pass that the browser keeps as a cookie. */
  admit(token: string): string | undefined {
    if (!matches(this.token, token)) return undefined;
    [this.token, this.#pass] = [undefined, newSecret()];
    this.#become(this.options.needsPress ? 'ajar' : 'open');
    this.options.onChange();
    return this.#pass;
  }

  knows(pass: string): boolean {
    return matches(this.#pass, pass);
  }

  /** Tells whether the press was for it. */
  press(): boolean {
    if (this.is !== 'ajar') return false;
    this.#become('open');
    this.options.onChange();
    return true;
  }

  lock(): void {
    clearTimeout(this.#timer);
    [this.token, this.#pass, this.is] = [undefined, undefined, 'closed'];
  }

  #become(state: keyof typeof LIMITS): void {
    const { ms, reason } = LIMITS[state];
    clearTimeout(this.#timer);
    [this.is, this.#until] = [state, performance.now() + ms];
    this.#timer = setTimeout(() => this.options.onTimeUp(reason), ms);
  }
}
