import { existsSync } from 'node:fs';
import { isMap, isScalar, parseDocument, type YAMLMap } from 'yaml';
import { packagePath, readYamlText, withPlainSpaces } from '../../common/index.js';
import { type DeviceConfig, type DeviceFlags, parseDeviceConfig, STAND_INS } from '../config.js';
import { cameraFrom } from '../setting-types.js';

/** Each setting with its path. `camera: URL` and `broker: URL` are spelt out, so that their neighbours stay. */
function* settingsIn(map: YAMLMap, above: unknown[] = []): Generator<[unknown[], unknown]> {
  for (const { key, value } of map.items) {
    const path = [...above, isScalar(key) ? key.value : key];
    if (isMap(value)) yield* settingsIn(value, path);
    else yield [/^(camera|broker)$/.test(path.join()) ? [...path, 'url'] : path, value];
  }
}

/**
 * The text of the device's config, with all its comments. It starts from `file`, or from the template if there is none
 * yet. The settings in `flags.config` are laid over that, and the other flags over those.
 */
export function draftConfig(file: string, flags: Partial<DeviceFlags>): { text: string; config: DeviceConfig } {
  const isNew = !existsSync(file);
  const document = parseDocument(withPlainSpaces(readYamlText(isNew ? packagePath('systemd/device.yaml') : file)));
  const set = (path: unknown[], value: unknown): void => {
    const group = path.length > 1 ? document.get(path[0]) : undefined;
    if (path.length > 1 && !isMap(group)) {
      const isUrl = typeof group === 'string' && path[0] !== 'gpio';
      document.set(path[0], document.createNode(isUrl ? { url: group } : {}));
    }
    document.setIn(path, isScalar(value) ? value.value : value);
  };

  const given = flags.config === undefined ? '' : readYamlText(flags.config);
  // Each is read alone first, so that an error names a line in the user's file, and no example stands in for a URL.
  if (!isNew) parseDeviceConfig(readYamlText(file), file, STAND_INS);
  const own = parseDeviceConfig(given, flags.config ?? 'a file named by --config', {
    ...(isNew ? {} : STAND_INS),
    ...flags,
  });
  if (isNew) set(['device'], own.device);
  const { contents } = parseDocument(withPlainSpaces(given));
  for (const [path, value] of isMap(contents) ? settingsIn(contents) : []) set(path, value);
  const { device, site, broker, interval, mirror } = flags;
  // The service does not run in the folder where this was typed.
  const camera = flags.camera && cameraFrom('.', flags.camera);
  const flagged = { device, site, 'camera.url': camera, 'broker.url': broker, 'camera.interval': interval };
  for (const [path, value] of Object.entries({ ...flagged, 'camera.mirror': mirror })) {
    if (value !== undefined) set(path.split('.'), value);
  }
  const text = document.toString({ lineWidth: 0 });
  return { text, config: parseDeviceConfig(text, file) };
}
