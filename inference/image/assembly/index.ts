export { blendRows, cellPeaks, countUnknown } from './cells';
export { countDiffering } from './change';
export { liftPixels, lumaField } from './colour';
export { centralSlopes, countOtherBits, multiplyFields, smallerEigenvalues } from './corners';
export {
  blurField,
  cellProducts,
  correlate,
  fieldSlopes,
  greyField,
  halveField,
  subtractField,
  warpField,
} from './fields';
export { colourGradient } from './gradient';
export { absorption, strongest, subtract } from './ink';
export { dilate } from './morphology';
