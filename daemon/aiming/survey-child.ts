import type { Still } from '../../capture/index.js';
import { createLog, serve } from '../../common/index.js';
import { type SurveySettings, surveyStills } from '../setup/camera-checks.js';

const methods = {
  survey: (stills: Still[], settings: SurveySettings) => surveyStills(stills, settings, createLog('warn')),
};

export type SurveyChild = typeof methods;

serve(methods);
