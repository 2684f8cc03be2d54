import {
  checkHoldsModels,
  type Detectors,
  openDetectors,
  openTrainedModels,
  type TrainedModels,
} from '../inference/index.js';

/** Opens the detectors, and the trained models in a folder if one is named, for as long as the work takes. */
export async function withNetworks<Result>(
  folder: string | undefined,
  work: (networks: Omit<Detectors, 'close'> & Pick<TrainedModels, 'objects' | 'state'>) => Promise<Result>,
): Promise<Result> {
  if (folder !== undefined) checkHoldsModels(folder);
  const { objects, state, close } = await openTrainedModels({ folder });
  const detectors = await openDetectors();
  try {
    return await work({ ...detectors, objects, state });
  } finally {
    await detectors.close();
    await close();
  }
}
