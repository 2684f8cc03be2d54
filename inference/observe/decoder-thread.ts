import type { Still } from '../../capture/index.js';
import { serve } from '../../common/index.js';
import { DecodedStill, type Plan, type Prepared } from './decoded-still.js';

const methods = {
  async prepare(still: Still, { thumbnails, views }: Plan): Promise<Prepared> {
    const decoded = new DecodedStill(still);
    const levels = await decoded.readBlockLevels(thumbnails);
    return { levels, pictures: [...(await decoded.dewarp(thumbnails)), ...(await decoded.dewarp(views))] };
  },
  /** Is answered once all earlier calls are. */
  rest: (): void => {},
};

export type DecoderThread = typeof methods;

serve(methods);
