import { z } from 'zod';
import { messageOf } from '../../common/index.js';
import { type Address, parseNetworkUrl } from './address.js';
import { HttpClient } from './http-client.js';
import { OscClient, Refusal, type Reply } from './osc-client.js';
import { CARD_FAULTS, explainErrors, listAdvice, type State, stateSchema } from './osc-state.js';
import type { Advice, Driver, Shot, Shutter } from './shutter.js';

const NEVER = 65535;
/**
 * Awake, quiet and prompt, and stitching each picture alike: seams that follow the people in the room would bend the
 * board. Each model knows only some of these, and refuses the others.
 */
const WISHES = {
  captureMode: 'image',
  sleepDelay: NEVER,
  offDelay: NEVER,
  _shutterVolume: 0,
  _MuteEnable: 1,
  exposureDelay: 0,
  photoStitching: 'ondevice',
  _imageStitching: 'static',
};
/** A Theta levels each picture by its tilt sensor, whose noise shakes the room. It can keep the first one's level. */
const LEVELLING = '_topBottomCorrection';
const DIAGNOSE_MILLISECONDS = 2000;
/** Long enough for the slowest model to finish the picture that a stop interrupted. */
const TIDY_MILLISECONDS = 10_000;

// Only ever URLs: to `camera.delete`, the words "all" and "image" mean the whole card.
const fileUrl = z.url();
/** Insta360 lists the exposures of an HDR picture, and a Theta Z1 in RAW+ names a second file. */
const pictureSchema = z.object({
  fileUrl,
  _fileGroup: z.array(fileUrl).catch([]),
  _dngFileUrl: fileUrl.optional().catch(undefined),
});

/** Ricoh Theta, Insta360 and other Open Spherical Cameras. The URL's query holds options to set on the camera. */
export function oscDriver(address: Address): Driver {
  const { href, searchParams } = parseNetworkUrl(address);
  const url = new URL(href.replace(/^osc:/, 'http:'));
  const options = Object.fromEntries([...searchParams].map(([name, text]) => [name, parseOptionValue(text)]));
  return { timeoutSeconds: 30, open: () => new OscShutter(new HttpClient(url), options) };
}

function parseOptionValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

class OscShutter implements Shutter {
  readonly #osc: OscClient;
  /** Our pictures that are still on the card. */
  readonly #onCard = new Set<string>();
  #underWay: Reply | undefined;
  #isPrepared = false;
  #isLevelUnsaved = false;
  #advice: Advice[] = [];

  constructor(
    private readonly http: HttpClient,
    private readonly options: Record<string, unknown>,
  ) {
    this.#osc = new OscClient(http);
  }

  async take(signal: AbortSignal): Promise<Shot> {
    try {
      if (!this.#isPrepared) await this.#prepare(signal);
      const bytes = await this.http.download(await this.#expose(signal), signal);
      if (this.#isLevelUnsaved) await this.#wish(LEVELLING, 'ApplyLoad', signal);
      this.#isLevelUnsaved = false;
      const trouble = await this.#tidy(signal).catch((error) => `keeps pictures on its card: it ${messageOf(error)}`);
      return { bytes, trouble, advice: this.#advice };
    } catch (error) {
      // It may have been switched off and on, and have forgotten its options.
      this.#isPrepared = false;
      throw error;
    }
  }

  async diagnose(): Promise<string | undefined> {
    const error = explainErrors(await this.#readState(AbortSignal.timeout(DIAGNOSE_MILLISECONDS)));
    return error && `${error.text}: ${error.fix}`;
  }

  async close(): Promise<void> {
    await this.#tidy(AbortSignal.timeout(TIDY_MILLISECONDS));
  }

  async #prepare(signal: AbortSignal): Promise<void> {
    await this.#osc.info(signal);
    await this.#tidy(signal).catch(unlessRefused);
    const state = await this.#readState(signal);
    const cardFault = CARD_FAULTS[state._cardState ?? ''];
    if (cardFault) throw new Error(cardFault);
    if (state._apiVersion === 1) {
      const { sessionId } = await this.#osc.execute('camera.startSession', {}, signal);
      await this.#osc.execute('camera.setOptions', { sessionId, options: { clientVersion: 2 } }, signal);
    }
    const set = new Set(Object.keys(this.options));
    for (const [name, value] of Object.entries({ ...WISHES, [LEVELLING]: 'ApplySave' })) {
      if (!set.has(name) && (await this.#wish(name, value, signal))) set.add(name);
    }
    if (Object.keys(this.options).length > 0) await this.#set(this.options, signal);
    this.#isLevelUnsaved = set.has(LEVELLING) && !(LEVELLING in this.options);
    this.#advice = listAdvice(state, set);
    this.#isPrepared = true;
  }

  async #readState(signal: AbortSignal): Promise<State> {
    return stateSchema.parse((await this.#osc.state(signal)).state);
  }

  /** Tells whether the camera has taken the option. */
  #wish(name: string, value: unknown, signal: AbortSignal): Promise<boolean | undefined> {
    return this.#set({ [name]: value }, signal).then(() => true, unlessRefused);
  }

  async #set(options: object, signal: AbortSignal): Promise<void> {
    await this.#osc.execute('camera.setOptions', { options }, signal);
  }

  async #expose(signal: AbortSignal): Promise<string> {
    // A stop must not cut this request off: only its answer leads to the picture that has to be deleted.
    const trigger = (): Promise<Reply> =>
      this.#osc.begin('camera.takePicture', undefined, AbortSignal.timeout(TIDY_MILLISECONDS));
    this.#underWay = await trigger().catch(async (error) => {
      if (!(error instanceof Refusal && error.code === 'disabledCommand')) throw error;
      await this.#set({ captureMode: 'image' }, signal);
      return trigger();
    });
    return this.#awaitPicture(this.#underWay, signal);
  }

  async #awaitPicture(begun: Reply, signal: AbortSignal): Promise<string> {
    const results = await this.#osc.awaitResults(begun, signal);
    this.#underWay = undefined;
    const { data: picture } = pictureSchema.safeParse(results);
    if (!picture) throw new Error('names no picture after taking one: check that it is in photo mode');
    for (const file of [picture.fileUrl, picture._dngFileUrl, ...picture._fileGroup]) if (file) this.#onCard.add(file);
    return picture.fileUrl;
  }

  /** Deletes our pictures from the card, also one whose taking was interrupted. */
  async #tidy(signal: AbortSignal): Promise<undefined> {
    // It is asked for this once more: whatever the answer, a command that has died must not hold up the next.
    const interrupted = this.#underWay;
    this.#underWay = undefined;
    if (interrupted) await this.#awaitPicture(interrupted, signal).catch(() => undefined);
    for (const file of this.#onCard) {
      await this.#osc.execute('camera.delete', { fileUrls: [file] }, signal).catch((error) => {
        const isGoneAlready = error instanceof Refusal && error.code === 'invalidParameterValue';
        if (!isGoneAlready) throw error;
      });
      this.#onCard.delete(file);
    }
  }
}

function unlessRefused(error: unknown): undefined {
  if (!(error instanceof Refusal)) throw error;
}
