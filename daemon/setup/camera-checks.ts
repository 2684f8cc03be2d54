import { type Camera, openCamera, type Still, sizeText } from '../../capture/index.js';
import { type Log, messageOf } from '../../common/index.js';
import {
  legibilityOf,
  openDetectors,
  openTrainedModels,
  type Room,
  readRoom,
  roomForSize,
  surveyRoom,
} from '../../inference/index.js';
import type { DeviceConfig } from '../config.js';
import { type Finding, failed, ok, warning } from './finding.js';
import { judgeBlur, measureBlur } from './focus.js';

const TEST_STILLS = 3;
/** Timers are not exact, so a camera counts as slow from this many intervals on. */
const SLOW = 1.25;
const TIMER_SLACK_SECONDS = 0.1;

export interface CameraCheck {
  findings: Finding[];
  /** There if the camera works. */
  still?: Still;
  /** There if it also sees a board or a screen. */
  room?: Room;
}

async function testStills(camera: Camera): Promise<Still[]> {
  const stills: Still[] = [];
  const source = (await camera.recording?.())?.sample(TEST_STILLS) ?? camera.stills();
  for await (const still of source) if (stills.push(still) === TEST_STILLS) break;
  if (stills.length === 0) throw new Error(`The camera ${camera.label} has no still that can be read`);
  return stills;
}

function judgeCamera(camera: Camera, stills: Still[], { interval, frozenAfter }: DeviceConfig['camera']): Finding {
  const [last, before = last] = stills.toReversed();
  const text = `${camera.label} gives ${sizeText(last)} pixels in ${(last.bytes.length / 1e6).toFixed(1)} MB`;
  if (camera.recording) return ok('Camera', text);
  if (frozenAfter !== 0 && stills.every(({ bytes }) => Buffer.compare(bytes, last.bytes) === 0)) {
    return warning('Camera', `${text}, but the same picture each time`, 'restart it, or have it refresh more often');
  }
  const pace = last.seconds - before.seconds;
  if (pace <= SLOW * interval + TIMER_SLACK_SECONDS) return ok('Camera', `${text}, every ${interval} s`);
  const fix = 'none is needed, but slides that are shown more briefly will be missed';
  return warning('Camera', `${text}, but only every ${pace.toFixed(1)} s`, fix);
}

export type SurveySettings = Pick<DeviceConfig, 'provider'> & { mirror: boolean; modelFolder: string };

export async function surveyStills(stills: Still[], settings: SurveySettings, log: Log): Promise<Room> {
  const detectors = await openDetectors({ provider: settings.provider, log });
  const models = await openTrainedModels({ folder: settings.modelFolder });
  try {
    return await surveyRoom(stills, { ...detectors, objects: models.objects, mirror: settings.mirror || undefined });
  } finally {
    await Promise.all([detectors.close(), models.close()]);
  }
}

async function survey(stills: Still[], config: DeviceConfig, modelFolder: string, log: Log): Promise<Room> {
  const { room: file, provider, camera } = config;
  if (file === undefined) return surveyStills(stills, { provider, mirror: camera.mirror, modelFolder }, log);
  const room = roomForSize(readRoom(file), stills[0]);
  if (!room) throw new Error(`${file} is for stills of another shape: confirm the room again with "tafelbild room"`);
  return room;
}

async function judgeFocus(still: Still, { surfaces }: Room): Promise<Finding> {
  const outlines = surfaces.map(({ corners }) => corners);
  return judgeBlur(await measureBlur(still, outlines));
}

/** Takes a few stills, which stay in memory, and judges the camera, the room, the resolution and the focus by them. */
export async function checkCamera(config: DeviceConfig, modelFolder: string, log: Log): Promise<CameraCheck> {
  const findings: Finding[] = [];
  let still: Still | undefined;
  try {
    const camera = openCamera(config.camera.url, { ...config.camera, log });
    const stills = await testStills(camera);
    still = stills[stills.length >> 1];
    findings.push(judgeCamera(camera, stills, config.camera));
    findings.push(...(camera.advice ?? []).map(({ text, fix }) => warning('Camera', text, fix)));
    const room = await survey(stills, config, modelFolder, log);
    if (room.surfaces.length === 0) {
      const fix = 'switch the lights and the projector on, write on each board, and try again';
      return { still, findings: [...findings, warning('Room', 'no board or screen was found', fix)] };
    }
    findings.push(
      ok('Room', `${room.lens.kind} lens, ${room.surfaces.map(({ name }) => name).join(', ')}`),
      ...legibilityOf(room).map(({ verdict, line }) => (verdict === 'good' ? ok : warning)('Resolution', line)),
      await judgeFocus(still, room),
    );
    return { findings, still, room };
  } catch (error) {
    const fix = still ? undefined : 'check camera.url, and that the camera is on and plugged in';
    return { still, findings: [...findings, failed(still ? 'Room' : 'Camera', messageOf(error), fix)] };
  }
}
