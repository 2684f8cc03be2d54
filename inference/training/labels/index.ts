export { formatNamed, formatNames } from './formats.js';
export {
  boundsOf,
  boxesOf,
  centredOf,
  cornersOf,
  cornersOfCentred,
  inUnit,
  labelNamesOf,
  pairsOf,
  SHAPES,
} from './label-set.js';
export { formatLostCsv } from './lost-export.js';
export { rowsOfPictures } from './lost-rows.js';
export { parseLabelTree } from './lost-tree.js';
export { filesUnder, isPicture, picturesUnder, sizeOfPicture } from './picture-files.js';
export { readLabels } from './reading.js';
export { SIDECAR } from './sidecar.js';
export { writeLabels } from './writing.js';
