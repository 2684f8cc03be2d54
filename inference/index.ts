export type { Detection } from './models/detector/boxes.js';
export { type Detector, openDetector } from './models/detector/detector.js';
export { type Detectors, openDetectors } from './models/detectors.js';
export { openPageReader, type PageReader, type ReadLine } from './models/page-reader.js';
export { openTextDetector, type TextDetector, type TextLine } from './models/text-detector.js';
export type { Column } from './models/text-reader.js';
export { blankAreas } from './room/blanking.js';
export { cornersOf, eachCorner, quadOf, type Room, roomForSize, type Surface, viewSizeOf } from './room/room.js';
export {
  formatRoom,
  isClockwise,
  MAX_SURFACES,
  parseRoom,
  readRoom,
  surfaceName,
  writeRoom,
} from './room/room-file.js';
export { viewMapsOf } from './room/room-views.js';
export { stageOf } from './room/stage.js';
export type { BoardState, Composition } from './scenes/composition.js';
export type { InterestParts, Scene, SceneKind, Span } from './scenes/scene.js';
export { MESSAGES, type Warning } from './scenes/warnings.js';
export type { Annotation, Label, LabelledPicture, LabelSet, Leaf, Maker } from './training/labels/label-set.js';
export const loadLabels = () => import('./training/labels/index.js');
export const loadProposer = () => import('./training/labels/proposer.js');
export { boardStateOf } from './boards/reader.js';
export type { Trained, TrainingOptions } from './training/training.js';
export const loadBatch = () => import('./training/batch/batch.js');
export const loadTraining = () => import('./training/index.js');
export const loadExplainer = () => import('./explain/explainer.js');
export type { Checkpoint } from './checkpoint.js';
export type { Explainer } from './explain/explainer.js';
export { followRecording } from './footage/recording.js';
export { type Card, cardOf, idOf, scoreText } from './models/card.js';
export { averagePrecision } from './models/detector/average-precision.js';
export { parseFilters } from './models/filters.js';
export { ModelStore } from './models/model-store.js';
export {
  checkHoldsModels,
  checkUseInLectures,
  type ObjectModel,
  openTrainedModel,
  openTrainedModels,
  readModelFile,
  type StateModel,
  type TrainedModels,
} from './models/trained-model.js';
export { openPipeline, type Pipeline, type PipelineOptions } from './open-pipeline.js';
export type { PipelineOutput } from './pipeline.js';
export { openPipelineProcess } from './pipeline-process.js';
export { type Legibility, legibilityOf } from './room/survey/legibility.js';
export { objectsIn } from './room/survey/objects.js';
export { sketchOf } from './room/survey/sketch.js';
export { SURVEY_STILLS, surveyRoom } from './room/survey/survey.js';
export { Surveyor } from './room/surveyor.js';
export { DeckMatcher } from './slides/deck-matcher.js';
export { SlideTracker } from './slides/slide-tracker.js';
