import { type Corners, mapView, opticsOf, type ViewMap } from '../../capture/index.js';
import { quadOf, type Room, viewSizeOf } from './room.js';

/** The map of each surface's view, and last of the stage's, each as fine as the still allows. */
export function viewMapsOf(room: Room): { name: string; map: ViewMap }[] {
  const optics = opticsOf(room.lens, room.size);
  const windows: { name: string; corners: Corners; aspect?: number }[] = [
    ...room.surfaces,
    { name: 'stage', corners: room.stage },
  ];
  return windows.map((window) => ({
    name: window.name,
    map: mapView({ optics, quad: quadOf(optics, window.corners), size: viewSizeOf(room, window), mirror: room.mirror }),
  }));
}
