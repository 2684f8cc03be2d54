import { cropJpeg } from '../capture/index.js';
import { serve } from '../common/index.js';
import { findCandidates } from './room/survey/look.js';

const methods = {
  crop: cropJpeg,
  findCandidates,
  /** Is answered once the thread has loaded, and all earlier calls are. */
  rest: (): void => {},
};

export type ThreadMethods = typeof methods;

serve(methods);
