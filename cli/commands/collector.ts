import { once } from 'node:events';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import {
  ADMIN_TOKEN_FILE,
  type Collector,
  readCollectorConfig,
  startCollector,
  USUAL_WEB_PORT,
  usualMqttPort,
} from '../../collector/index.js';
import { createLog, superviseBySystemd } from '../../common/index.js';
import { numberIn } from '../arguments.js';

interface Options {
  data: string;
  port?: number;
  mqttPort?: number;
  broker?: string;
  config?: string;
}

const portNumber = numberIn({ min: 0, max: 65_535, whole: true }, 'Use a port from 1 to 65535, or 0 for any free one.');

/** For the watchdog: the event loop turns, and the database answers. An outside broker that is down needs no restart. */
function isAnswering({ store }: Collector): boolean {
  return store.tables.get('SELECT count(*) FROM halls') !== undefined;
}

async function run({ config: file, ...options }: Options): Promise<void> {
  const config = readCollectorConfig(options.data, file);
  config.web.port ??= USUAL_WEB_PORT;
  config.mqtt.port ??= usualMqttPort(config.mqtt);
  const token = process.env.TAFELBILD_TOKEN?.trim();
  const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  const log = createLog();
  const collector = await startCollector({ ...options, config, configFile: file, token, log });
  const supervision = superviseBySystemd(() => isAnswering(collector), log);
  console.log(`Web page     ${collector.url}`);
  console.log(`Broker       ${collector.brokerUrl}`);
  console.log(`Admin token  ${token ? 'from TAFELBILD_TOKEN' : `in ${join(options.data, ADMIN_TOKEN_FILE)}`}`);
  await stopped;
  await collector.close();
  supervision.close();
}

export function define(command: Command): void {
  command
    .requiredOption('--data <dir>', 'where the collector keeps everything')
    .option('--port <n>', `of the web page (default: ${USUAL_WEB_PORT})`, portNumber)
    .option('--mqtt-port <n>', `of the embedded broker (default: ${usualMqttPort({})})`, portNumber)
    .addOption(new Option('--broker <url>', 'use this broker instead of the embedded one').conflicts('mqttPort'))
    .option('--config <file>', 'settings in YAML (default: collector.yaml in the data folder)')
    .action(run);
}
