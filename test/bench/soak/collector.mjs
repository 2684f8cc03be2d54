// A collector without its web server and its workers: the broker's client, the receiver and the store.
import { startIntake } from '../../../dist/collector/collector.js';
import { createLog } from '../../../dist/common/index.js';

await startIntake({ ...JSON.parse(process.argv[2]), log: createLog('warn') });
process.stdin.on('end', () => process.exit()).resume();
console.log(JSON.stringify({ is: 'ready' }));
