// Ends a script's process, and all that it started, once its parent has gone. It has a thread of its own, because
// a script that is busy hears no event.

import { workerData } from 'node:worker_threads';

setInterval(() => {
  if (process.ppid !== workerData) process.kill(-process.pid, 'SIGKILL');
}, 250);
