export { writeAtomically, writeAtomicallySync } from './atomic-write.js';
export { cachePath } from './cache-path.js';
export { parseConfig, readConfig, withoutPasswords, withPlainSpaces } from './config.js';
export { counted } from './counted.js';
export { type Database, migrate, openDatabase } from './database.js';
export { lockFolder } from './folder-lock.js';
export { keepHeapSmall, paceGarbageCollector } from './garbage.js';
export { html, type Markup } from './html.js';
export { codeOf, InputError, messageOf } from './input-error.js';
export { checked, parseJson } from './json.js';
export { createChildLog, createLog, type Log, logChildLine } from './log.js';
export { explainNativeModule } from './native-modules.js';
export { DEBIAN_HOME, isFromDebianPackage, packagePath, readVersion } from './package-path.js';
export { seededRandom } from './random.js';
export { flag, pemFile, section, wholeNumber } from './setting-types.js';
export type { Cell, SheetRow } from './sheet.js';
export { openSqlite } from './sqlite.js';
export { superviseBySystemd } from './systemd.js';
export { decodeText, readText, readYamlText } from './text.js';
export { serve, startChild, startThread, type Thread } from './threads.js';
export { checkWritableFolder, SYSTEM_FILES } from './writable-folder.js';
export type { XmlElement } from './xml.js';

// A device needs neither.
export const loadSheets = () => import('./sheet.js');
export const loadXml = () => import('./xml.js');
