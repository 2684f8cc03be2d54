import { InputError, messageOf } from '../../../common/index.js';
import { type Answer, jobs, type Order } from './jobs.js';

// The workshop's other end. It ends with the collector, however that ends.

process.on('disconnect', () => process.exit());
process.on('message', async ({ job, input }: Order) => {
  const answer: Answer = await jobs[job](input as never).then(
    (result) => ({ result }),
    (error: unknown) => ({ error: messageOf(error), isBadInput: error instanceof InputError }),
  );
  process.send?.(answer);
});
