export { blendRows, cellPeaks, countUnknown } from './cells';
export { countDiffering } from './change';
export { liftPixels, lumaField } from './colour';
export { blurField, cellProducts, correlate, fieldSlopes, halveField, warpField } from './fields';
export { absorption, strongest, subtract } from './ink';
export { dilate } from './morphology';
