import type { Still } from '../../capture/index.js';
import { serve } from '../../common/index.js';
import { Look, type Plan, type Prepared } from './look.js';

const dewarper = {
  async dewarp(still: Still, { glances, views }: Plan): Promise<Prepared> {
    const look = new Look(still);
    const levels = await look.blockLevels(glances);
    return { levels, pictures: [...(await look.through(glances)), ...(await look.through(views))] };
  },
  /** Is answered once all earlier calls are. */
  rest: (): void => {},
};

export type Dewarper = typeof dewarper;

serve(dewarper);
