import { z } from 'zod';
import type { Advice } from './shutter.js';

/** What `/osc/state` tells, as far as it matters here. Each maker has fields of its own. */
export const stateSchema = z
  .object({
    _apiVersion: z.number().optional(),
    _cardState: z.string().optional(),
    _cameraError: z.array(z.string()).catch([]),
    _batteryState: z.string().optional(),
  })
  .catch({ _cameraError: [] });
export type State = z.output<typeof stateSchema>;

/** By an Insta360's `_cardState`. No picture can be taken with any of these. */
export const CARD_FAULTS: Record<string, string> = {
  noCard: 'has no memory card: insert one',
  noSpace: 'has a full memory card: empty it',
  invalidFormat: 'cannot read its memory card: format it',
  writeProtect: 'has a locked memory card: unlock it',
};

/** By a Theta's `_cameraError`, the most telling first. */
const CAMERA_ERRORS: [codes: RegExp, Advice][] = [
  [/HIGH_TEMPERATURE/, { text: 'is too hot', fix: 'let it cool, and give it shade and moving air' }],
  [/^NO_MEMORY$/, { text: 'has a full memory', fix: 'delete pictures from it' }],
  [/^FILE_NUMBER_OVER$/, { text: 'has run out of file numbers', fix: 'delete all pictures from it' }],
  [/READ_ERROR|MEDIA|FILE_SYSTEM/, { text: 'cannot read its memory card', fix: 'insert or format one' }],
  [/BATTERY|LOWBAT/, { text: 'has trouble with its battery', fix: 'check its power supply' }],
  [/./, { text: 'reports a fault', fix: 'switch it off and on' }],
];
/** A camera that was never paired with a phone has these for good, and takes good pictures. */
const HARMLESS = ['NO_DATE_SETTING', 'COMPASS_CALIBRATION', 'PLUGIN_BOOT_ERROR'];

export function explainErrors({ _cameraError }: State): Advice | undefined {
  const codes = _cameraError.filter((code) => !HARMLESS.includes(code));
  const [, advice] = CAMERA_ERRORS.find(([pattern]) => codes.some((code) => pattern.test(code))) ?? [];
  return advice && { ...advice, text: `${advice.text} (${codes.join(', ')})` };
}

/** What only someone at the camera can put right. `set` names the options that the camera has taken. */
export function listAdvice(state: State, set: ReadonlySet<string>): Advice[] {
  const isQuiet = set.has('_shutterVolume') || set.has('_MuteEnable');
  return [
    explainErrors(state),
    !isQuiet && { text: 'cannot be muted from here', fix: 'turn its sounds off in its menu or its app' },
    !set.has('offDelay') && {
      text: 'cannot be kept on from here, and may switch itself off between lectures',
      fix: 'set its automatic power-off to never, in its menu or its app',
    },
    state._batteryState === 'disconnect' && { text: 'runs on its battery', fix: 'give it lasting power' },
  ].flatMap((advice) => advice || []);
}
